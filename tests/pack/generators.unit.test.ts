import { expect, test } from 'vitest';
import { packed } from '../helpers/pack.ts';
import { picture } from '../helpers/rig.ts';

const PNG = await picture(12, 12).png().toBuffer();
const HUGO = { 'hugo.toml': '' };
const JEKYLL = { '_config.yml': '' };
const VAULT = { '.obsidian/app.json': '' };
const secret = (fields) => `---\n${fields}\n---\nSECRET`;
const slugsOf = ({ articles }) => articles.map(({ slug }) => slug).sort();

test.each([
  [
    'a draft section',
    { ...HUGO, 'content/s/_index.md': '---\ncascade:\n  draft: true\n---', 'content/s/x.md': 'SECRET' },
  ],
  ["a bundle's resource", { ...HUGO, 'content/b/index.md': '', 'content/b/x.md': 'SECRET' }],
  ["a theme's example", { 'config/_default/hugo.toml': '', 'themes/t/exampleSite/content/x.md': 'SECRET' }],
  [
    "Jekyll's exclude",
    { '_config.yml': 'exclude: [notes/, "*.todo.md"]', 'notes/x.md': 'SECRET', 'b.todo.md': 'SECRET' },
  ],
  ['.eleventyignore', { '.eleventy.js': '', '.eleventyignore': '# Mine\n./own/**\n', 'own/deep/x.md': 'SECRET' }],
  ...['headless: true', '_build: { render: never }', 'permalink: false', 'status: Private', 'password: x'].map(
    (field) => [field, { 'x.md': secret(field) }],
  ),
])('%s stays out of the archive, and is listed', async (_name, files) => {
  const { everything, skipped } = await packed({ ...files, 'content/a.md': '[x](x.md)' });
  expect(everything).not.toContain('SECRET');
  expect(skipped.map(({ file }) => file)).toContainEqual(expect.stringMatching(/x\.md$/));
});

test('comments stay out of the archive, except in code', async () => {
  const text = 'a <!-- SECRET --> {% comment %}SECRET{% endcomment %}{/* SECRET */}{# SECRET #}`<!-- kept -->`';
  expect((await packed({ ...JEKYLL, 'a.mdx': text })).articles[0].content).toBe('a <!-- --> `<!-- kept -->`');
});

test('a later post with the same name gets its day, and links find each', async () => {
  const { articles, warnings } = await packed({
    '_posts/2019-12-31-review.md': '[next](/2020/12/31/review.html) [tag](/tags/review/)',
    '_posts/2020-12-31-review.md': '[last](/2019/12/31/review.html)',
  });
  expect(articles).toMatchObject([
    { slug: 'review-2020-12-31', content: '[last](../review/)' },
    { slug: 'review', content: '[next](../review-2020-12-31/) [tag](/tags/review/)' },
  ]);
  expect(warnings.map(({ reason }) => reason).join()).toMatch(/becomes "review-2020-12-31".*link to \/tags\/review\//);
});

test.each([
  [
    {
      'content/en/p/a.md': 'Text',
      'content/fr/p/a.md': 'Text',
      'content/fr/p/b.md': '[x]({{< ref "a" >}}) [y](/fr/p/a/)',
    },
  ],
  [{ 'content/a.md': 'Text', 'content/a.fr.md': 'Text', 'content/b/index.fr.md': '[x]({{< ref "a" >}}) [y](/fr/a/)' }],
  [
    {
      'content/one.fr.md': '---\nslug: a\n---',
      'content/one.md': '---\nslug: a\n---',
      'content/b.fr.md': '[x](one) [y](/fr/a/)',
    },
  ],
])('translations %# have a slug each, and link within their language', async (files) => {
  const result = await packed({ ...HUGO, ...files });
  expect(slugsOf(result)).toEqual(['a', 'a-fr', 'b-fr']);
  expect(result.articles[0]).toMatchObject({ lang: 'fr', content: '[x](../a-fr/) [y](../a-fr/)' });
  expect(result.warnings).toEqual([]);
});

test.each([
  ['![s](Shot (1).png)', 'content/posts/Shot (1).png'],
  ['![r][r]\n\n[r]:\n  p.png', 'content/posts/p.png'],
  ['<img src=/img/p.png>', 'static/img/p.png'],
  ['<picture><source srcset="x.avif"><img src="p.png"></picture>', 'content/posts/p.png'],
  ['![](p.png)', 'content/posts/a/p.png'],
  ['![](../../img/p.png)', 'static/img/p.png'],
  ['![](~/assets/p.png)', 'src/assets/p.png'],
  ['---\nimage:\n  path: /p.png\n---\n', 'static/p.png'],
  ['+++\n[extra]\nimage = "p.png"\n+++\n', 'content/posts/p.png'],
  ['---\ncover: "[[p.png]]"\n---\n', 'files/p.png'],
])('the picture in %j is found', async (text, file) => {
  const { articles, warnings } = await packed({ ...HUGO, 'content/posts/a.md': text, [file]: PNG });
  expect(articles[0].attachments).toHaveLength(1);
  expect(articles[0].content).not.toMatch(/\.png|source/);
  expect(warnings).toEqual([]);
});

test.each([
  [JEKYLL, '* TOC\n{:toc}\n\n[a](https://example.com){:target="_blank"}\n{: .wide}', '[a](https://example.com)'],
  [JEKYLL, '```\n{% raw %}\n{{ x }}\n{% endraw %}\n```', '```\n{{ x }}\n```'],
  [HUGO, '`{{</* x */>}}` {{%/* y */%}}', '`{{< x >}}` {{% y %}}'],
  [VAULT, '> [!warning]\n> ==Hot==^[Very] ^abc123', '> [!warning]\n> <mark>Hot</mark>[^inline-1]\n\n[^inline-1]: Very'],
  [{}, '<video controls><source src="https://example.com/v">No</video>', '<video src="https://example.com/v"></video>'],
])('syntax %# becomes plain Markdown', async (files, text, content) => {
  expect(await packed({ ...files, 'a.md': text })).toMatchObject({ articles: [{ content }], warnings: [] });
});

test('HTML that will not work is reported, and a frame becomes a link', async () => {
  const { articles, warnings } = await packed({
    'a.md': '<iframe src="https://example.com/v"></iframe><script></script>',
  });
  expect(articles[0].content).toContain('<a href="https://example.com/v">');
  expect(warnings.map(({ reason }) => reason)).toEqual([
    'a script or style sheet is left out',
    'an embed is shown as a link',
  ]);
});
