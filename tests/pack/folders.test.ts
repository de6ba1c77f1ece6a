import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { build, pack } from '../../src/index.ts';
import { escapeHtml } from '../../src/lib/content/html.ts';
import { packed } from '../helpers/pack.ts';
import { picture, pinsOf, startKubo } from '../helpers/rig.ts';
import { tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const PNG = await picture(12, 12).png().toBuffer();
const IMAGE = /!\[[^\]]*\]\(ipfs:\/\/baf\w+\)/;

test.each([
  [
    'Jekyll',
    {
      '_config.yml': '',
      'README.md': '',
      '_site/x.md': '',
      '_drafts/d.md': '',
      'assets/p.png': PNG,
      '_posts/2020-01-01-b.md': '',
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
      'content/posts/b.md': '',
      'content/posts/a/index.md': '{{< figure src="/p.png" alt="P" >}} [b]({{< ref "b.md" >}})',
    },
  ],
  [
    'Zola',
    {
      'config.toml': '',
      'content/blog/_index.md': '',
      'content/blog/a/p.png': PNG,
      'content/blog/b.md': '',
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
      'src/content/blog/b.md': '',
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
      'posts/b.md': '',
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
      'deep/B.md': '',
      'a.md': '![[p.png|300]] [[B|b]] %%private%%',
    },
  ],
])('a %s folder is taken as it is', async (_name, files) => {
  const { articles, notes, json, everything } = await packed(files);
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
  expect(notes).toEqual([]);
});

test('what is skipped or cannot be rendered is reported, and code is left alone', async () => {
  const code = '`![](p.png) {{< a >}}`\n\n```\n[x](b.md)\n```\n\n    [y](p.png)';
  const { articles, skipped, notes } = await packed({
    'a.md': `{{< youtube abc >}}\n\n${code}`,
    'b.md': '---\npublished: false\n---',
    '.c.md': '',
    'p.png': PNG,
  });
  expect(articles).toMatchObject([{ content: `{{< youtube abc >}}\n\n${code}`, attachments: [] }]);
  expect(skipped).toEqual([
    { file: '.c.md', reason: 'hidden' },
    { file: 'b.md', reason: 'a draft' },
  ]);
  expect(notes).toEqual([
    { file: 'a.md', reason: '1 shortcode cannot be rendered, and is shown as typed: {{< youtube abc >}}' },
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
  const { everything, notes } = await packed(
    {
      'a.md': links.map((link) => `[x](${link})`).join('\n'),
      'draft.md': '---\ndraft: true\n---\nSECRET',
      '_drafts/x.txt': 'SECRET',
    },
    {},
    dir,
  );
  expect(everything).not.toContain('SECRET');
  expect(notes).toHaveLength(links.length);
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

test('editing a post keeps its URL and feed id; wrapped lines flow; links and files work', async () => {
  const space = new Workspace();
  const source = writeFiles(tempDir(), { 'b.md': '## Part two', 'notes.pdf': 'pdf', 'p.png': PNG });
  const run = async (title) => {
    writeFiles(source, {
      'a.md': `---\ntitle: ${title}\n---\none\ntwo ![alt](p.png) three [file](notes.pdf) [b](b.md#part-two)`,
    });
    await build({ ...space.folders, source, profile: { nickname: 'From settings', icon: 'p.png' } });
    return [space.files(/^posts/), space.read('atom.xml').match(/<id>.*<\/id>/g)];
  };
  expect(await run('Before')).toEqual(await run('After'));
  expect(space.read('posts/a/index.html')).toMatch(
    /From settings.*After.*one\ntwo <img [^>]*alt="alt"[^>]*> three <a [^>]*download="file.pdf">file<\/a> <a href="..\/..\/posts\/b\/#part-two">/s,
  );
  expect(space.deadLinks()).toEqual([]);
});

test('any folder round-trips through pack and build', () => {
  const words = fc
    .array(fc.constantFrom('river', 'café', '散步', 'A&B', '"so"', "it's", 'x:y', '100%', '🙂'), {
      minLength: 1,
      maxLength: 5,
    })
    .map((list) => list.join(' '));
  const post = fc.record({
    title: words,
    body: words,
    day: fc.integer({ min: -2000, max: 20_000 }),
    fence: fc.constantFrom('---', '+++'),
    folder: fc.constantFrom('', 'a/', 'ü b/c/'),
    end: fc.constantFrom('\n', '\r\n'),
  });
  return fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(post, { minLength: 1, maxLength: 12, selector: ({ day }) => day }),
      async (posts) => {
        const space = new Workspace();
        const dayOf = ({ day }) => new Date(day * 864e5).toISOString().slice(0, 10);
        const fileOf = (item, index) => {
          const is = item.fence === '---' ? ': ' : ' = ';
          return [
            `${item.folder}p${index}.md`,
            [
              item.fence,
              `title${is}${JSON.stringify(item.title)}`,
              `date${is}${dayOf(item)}`,
              item.fence,
              item.body,
            ].join(item.end),
          ];
        };
        const source = writeFiles(tempDir(), Object.fromEntries(posts.map(fileOf)));
        const { root } = await pack({ ...space.folders, source, car: space.path('a.car') });
        const fromCar = await build({ ...space.folders, cache: space.path('empty'), source: space.path('a.car') });
        expect(fromCar).toMatchObject({ root, posts: posts.length, problems: [] });
        for (const [index, item] of posts.entries()) {
          const html = space.read(`posts/p${index}/index.html`).replaceAll('&#39;', "'");
          for (const part of [
            `>${escapeHtml(item.title)}</h1>`,
            `<p>${escapeHtml(item.body)}</p>`,
            `datetime="${dayOf(item)}T`,
          ])
            expect(html).toContain(part);
        }
        const listed = [...new Set(space.read('index.html').match(/(?<=posts\/p)\d+/g))].map(
          (index) => posts[index].day,
        );
        expect(listed).toEqual(posts.map(({ day }) => day).sort((a, b) => b - a));
        expect((await build({ ...space.folders, source })).site).toBe(fromCar.site);
      },
    ),
    { seed: 5, numRuns: 15 },
  );
});

test.skipIf(!tools.kubo)(
  'pack pins the whole archive on real Kubo, replaces its pin, and publishes the root',
  async () => {
    const kubo = await startKubo();
    const space = new Workspace();
    const source = space.path('notes');
    fs.cpSync(SAMPLE_DIR, source, { recursive: true });
    const run = async () =>
      JSON.parse((await space.cli(['pack', source, '--kubo', kubo.api, '--ipns', 'notes', '--json'])).stdout);
    await run();
    writeFiles(source, { 'new.md': '# New' });
    const { root, backup, posts, targets } = await run();
    await kubo.run('repo', 'gc');
    expect(Object.keys(await pinsOf(kubo))).toEqual([backup]);
    expect(await build({ ...new Workspace().folders, source: targets[1].name, from: [kubo.gateway] })).toMatchObject({
      root,
      posts,
      problems: [],
    });
  },
);
