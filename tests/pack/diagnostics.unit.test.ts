import { expect, test } from 'vitest';
import { pack } from '../../src/lib/commands/pack.ts';
import { describeSkipped, skipsIn, worthTelling } from '../../src/lib/pack/report.ts';
import { packed } from '../helpers/pack.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

const post = (fields: string, text = 'Text'): string => `---\n${fields}\n---\n${text}`;
const places = (found) => found.map(({ code, file, line }) => [code, file, line].filter(Boolean).join(' '));
const HUGO = { 'hugo.toml': '' };
const JEKYLL = { '_config.yml': 'title: A' };

test.each([
  [post('title: A\ndate: soon'), 'unreadable-date a.md 3'],
  [post('published: true\ncreated: soon'), 'unreadable-date a.md 3'],
  [post('title: A\n\nlast_modified: lately'), 'unreadable-date a.md 4'],
  [post('title: A\nexpiryDate: 2020-01-01'), 'expiry-ignored a.md 3'],
  [post('title: A\ncover: gone.png'), 'dead-link a.md 3'],
  [post('title: A', '# A\n\n<!-- a\nb -->\n```\n[x](gone.md)\n```\n`a\nb` gone.md\n[x](gone.md)'), 'dead-link a.md 13'],
  ['Gone\r\n\r\n[[Gone|here]]', 'dead-link a.md 3'],
  ['One\n\n{% for a in b %}', 'template-tag-as-typed a.md 3'],
  ['One\n\n<script>\nrun()\n</script>', 'script-left-out a.md 3'],
  [`\n${post('title: A\ntags: [a\ndraft: "')}`, 'skipped-bad-front-matter a.md 5'],
  ['+++\ntitle = "A"\ndate = = 1\n+++\nText', 'skipped-bad-front-matter a.md 3'],
  ['---js\n{\n  title: = 1\n}\n---\nText', 'skipped-bad-front-matter a.md 3'],
  ['One\ndraft: true\n', 'skipped-maybe-draft a.md 2'],
  ['SECRET\0', 'skipped-bad-encoding a.md'],
])('%j gives the warning %s', async (text, expected) => {
  expect(places((await packed({ 'a.md': text })).warnings)).toEqual([expected]);
});

test.each([
  [{ ...HUGO, 'a.md': post('title: A', '`{{< youtube a >}}`\n\n{{< youtube a >}}') }, 'embed-as-link a.md 6'],
  [{ ...HUGO, 'a.md': 'One\n\n{{< box >}}\nMud\n{{< /box >}}' }, 'shortcode-simplified a.md 3'],
  [{ ...JEKYLL, 'a.md': post('title: A', '{{ page.title }}\n{{ site.time }}') }, 'computed-text-left-out a.md 5'],
  [{ 'hugo.yaml': 'title: A\nparams: a: b' }, 'unreadable-settings hugo.yaml 2'],
  [{ 'hugo.toml': "title = 'A'\nignoreFiles = ['[[:alpha:]]']" }, 'unclear-privacy-settings hugo.toml 2'],
  [{ '_config.yml': 'title: A\nnav: [a\nurl: b' }, 'unreadable-settings _config.yml 2'],
])('%j gives the warning %s', async (files, expected) => {
  expect(places((await packed(files)).warnings)).toEqual([expected]);
});

test("a line of a data file is not given as the post's own", async () => {
  const files = { '.eleventy.js': '', 'posts/posts.yaml': 'a: b\ndraft: "', 'posts/a.md': 'Text' };
  expect(places((await packed(files)).skipped)).toEqual([
    'skipped-hidden .eleventy.js',
    'skipped-bad-front-matter posts/a.md',
  ]);
});

const run = (files, settings = {}) =>
  pack({ source: writeFiles(tempDir(), files), cache: tempDir(), state: tempDir(), dryRun: true, ...settings });

test('the report has each skipped file once among its diagnostics', async () => {
  const report = await run({
    'a.md': '[x](gone.md)',
    'b.md': post('title: B\ndraft: true'),
    'c.md': post('draft: "'),
    'drafts/d.md': 'Text',
    '.env': '',
  });
  expect(places(report.diagnostics).sort()).toEqual([
    'dead-link a.md 1',
    'skipped-bad-front-matter c.md 2',
    'skipped-draft b.md 3',
    'skipped-draft drafts/d.md',
    'skipped-hidden .env',
  ]);
  expect(report.skipped.slice(1, 3)).toEqual([
    { file: 'b.md', reason: 'a draft' },
    { file: 'c.md', reason: expect.stringContaining('YAML'), cause: 'it cannot be read' },
  ]);
  expect(describeSkipped(worthTelling(skipsIn(report)))).toEqual(['Skipped (a draft): 2 files, such as b.md']);
});

test.each([
  [{ 'a.md': post('draft: true') }, {}, 'no-posts', 'skipped-draft a.md 2'],
  [{ 'a.md': '[x](gone.md)' }, { strict: true }, 'strict', 'dead-link a.md 1'],
  [
    { 'a.md': '[x](b.txt)', 'b.txt': 'long' },
    { limits: { attachmentBytes: 3 } },
    'cannot-pack',
    'attachment-too-large a.md',
  ],
])('%j with %j fails as %s, and names the files', async (files, settings, code, expected) => {
  const error = await run(files, settings).catch((thrown) => thrown);
  expect([error.code, ...places(error.diagnostics)]).toEqual([code, expected]);
});
