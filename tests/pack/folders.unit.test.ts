import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { packed } from '../helpers/pack.ts';
import { picture } from '../helpers/rig.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

const PNG = await picture(12, 12).png().toBuffer();
const IMAGE = /!\[[^\]]*\]\(ipfs:\/\/baf\w+\)/;

test('an embedded picture keeps its width and its words', async () => {
  const { articles } = await packed({ '.obsidian/app.json': '{}', 'p.png': PNG, 'a.md': '![[p.png|A weir|300x200]]' });
  expect(articles[0].content).toContain('![A weir\\|300](ipfs://');
});

test.each([
  [
    'Jekyll',
    {
      '_config.yml': '',
      'README.md': '',
      '_site/x.md': '',
      '_drafts/d.md': '',
      'assets/p.png': PNG,
      '_posts/2020-01-01-b.md': 'Text',
      '_posts/2021-01-01-a.md': '![]({{ site.baseurl }}/assets/p.png) [b]({% post_url 2020-01-01-b %})',
    },
  ],
  [
    'Hugo',
    {
      'hugo.toml': '',
      'archetypes/default.md': '',
      'content/_index.md': '',
      'content/posts/d.md': '+++\ndraft = true\n+++',
      'static/p.png': PNG,
      'content/posts/b.md': 'Text',
      'content/posts/a/index.md': '{{< figure src="/p.png" alt="P" >}} [b]({{< ref "b.md" >}})',
    },
  ],
  [
    'Zola',
    {
      'config.toml': '',
      'content/blog/_index.md': '',
      'content/blog/a/p.png': PNG,
      'content/blog/b.md': 'Text',
      'content/blog/a/index.md': '![](p.png) [b](@/blog/b.md)',
    },
  ],
  [
    'Astro',
    {
      'astro.config.mjs': '',
      'README.md': '',
      'node_modules/x/x.md': '',
      'src/assets/p.png': PNG,
      'src/pages/blog/[...slug].astro': "---\nconst posts = await getCollection('blog');\n---",
      'src/content/blog/b.md': 'Text',
      'src/content/blog/a.md': '---\nheroImage: ../../assets/p.png\n---\n[b](/blog/b/)',
    },
  ],
  [
    'Eleventy',
    {
      '.eleventy.js': '',
      'eleventy.config.js': '',
      '_includes/i.md': '',
      'img/My P.PNG': PNG,
      'posts/b.md': 'Text',
      'posts/a.md': '![](</img/my p.png>) [b](./b.md)',
    },
  ],
  [
    'Obsidian',
    {
      '.obsidian/app.json': '',
      '.trash/t.md': '',
      'Templates/t.md': '',
      'files/p.png': PNG,
      'deep/B.md': 'Text',
      'a.md': '![[p.png|300]] [[B|b]] %%private%%',
    },
  ],
])('a %s folder is taken as it is', async (_name, files) => {
  const { articles, warnings, json, everything } = await packed(files);
  const post = articles.find(({ slug }) => slug === 'a');
  expect(articles.map(({ slug }) => slug).sort()).toEqual(['a', 'b']);
  expect(post.content).toMatch(IMAGE);
  expect(post.content).toContain('[b](../b/)');
  expect(json(post.attachments[0].cid)).toEqual({
    raw: expect.any(String),
    default: expect.any(String),
    thumbnails: [],
  });
  expect(everything).not.toContain('private');
  expect(warnings).toEqual([]);
});

test('what is skipped or cannot be rendered is reported, and code is left alone', async () => {
  const code = '`![](p.png) {{< a >}}`\n\n```\n[x](b.md)\n```\n\n    [y](p.png)';
  const { articles, skipped, warnings } = await packed({
    'a.md': `{% youtube abc %}\n\n${code}`,
    'b.md': '---\npublished: false\n---',
    '.c.md': '',
    'p.png': PNG,
  });
  expect(articles).toMatchObject([{ content: `{% youtube abc %}\n\n${code}`, attachments: [] }]);
  expect(skipped).toEqual([
    { code: 'skipped-hidden', file: '.c.md', reason: 'hidden' },
    { code: 'skipped-draft', file: 'b.md', line: 2, reason: 'a draft' },
  ]);
  expect(warnings).toMatchObject([
    { file: 'a.md', reason: 'a template tag is shown as typed, since no generator was found that would run it' },
  ]);
});

test('nothing outside the folder, hidden or in a draft gets into the archive', async () => {
  const outside = writeFiles(tempDir(), { 'key.txt': 'SECRET', 'more/post.md': 'SECRET', 'blog/.env': 'SECRET' });
  const dir = path.join(outside, 'blog');
  for (const [name, target] of Object.entries({
    'link.txt': 'key.txt',
    'link.md': 'more/post.md',
    folder: 'more',
    'env.txt': 'blog/.env',
  }))
    fs.symlinkSync(path.join(outside, target), path.join(dir, name));
  const links = [
    '../key.txt',
    '%2e%2e/key.txt',
    '/../key.txt',
    path.join(outside, 'key.txt'),
    'link.txt',
    'folder/post.md',
    '.env',
    'env.txt',
    'draft.md',
    '_drafts/x.txt',
  ];
  const { everything, warnings } = await packed(
    {
      'a.md': links.map((link) => `[x](${link})`).join('\n'),
      'draft.md': '---\ndraft: true\n---\nSECRET',
      '_drafts/x.txt': 'SECRET',
    },
    {},
    dir,
  );
  expect(everything).not.toContain('SECRET');
  expect(warnings).toHaveLength(links.length);
});

test('a new post leaves every fold alone, and a back-dated one changes few', async () => {
  const dated = (day) => `---\ndate: ${new Date(1e12 + day * 864e5).toISOString()}\n---\nText`;
  const dir = tempDir();
  const folds = async (files) => {
    const { fields, json } = await packed(files, {}, dir);
    const entries = json(fields.posts).posts.filter(({ type }) => type === '_IDX');
    expect(json(entries[0].cid).items[0]).toEqual({
      type: 'ARTICLE',
      cid: expect.any(String),
      timestamp: entries[0].timestamp,
    });
    return entries.map(({ cid }) => cid);
  };
  const before = await folds(Object.fromEntries(Array.from({ length: 2500 }, (_, day) => [`p${day}.md`, dated(day)])));
  expect(before.length).toBeGreaterThan(2);
  expect(await folds({ 'new.md': dated(9000) })).toEqual(before);
  expect((await folds({ 'old.md': dated(-5) })).filter((cid) => !before.includes(cid))).toHaveLength(1);
});

test('a post whose draft mark is misspelt is not published', async () => {
  const post = (title, marks) => [`${title}.md`, `---\ntitle: ${title}\n${marks}\n---\nWords.`];
  const slips = ['darft: true', 'draf: yes', 'drafts: true', 'draft:true'].map((mark, n) => post(`slip${n}`, mark));
  const meant = [post('a', 'craft: true'), post('b', 'drafts: 3'), post('c', 'drift: true\ndraft: false')];
  const { articles } = await packed(Object.fromEntries([...slips, ...meant]));
  expect(articles.map(({ title }) => title).sort()).toEqual(['a', 'b', 'c']);
});
