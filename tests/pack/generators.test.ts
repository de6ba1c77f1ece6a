import { expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { BIN, start, tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

const JEKYLL = { '_config.yml': '' };
const VAULT = { '.obsidian/app.json': '' };

test("Jekyll's HTML posts are packed, and other formats and empty layouts are listed", async () => {
  const source = writeFiles(tempDir(), {
    '_posts/2019-01-01-old.html':
      '---\ntitle: A &amp; B\n---\n<section>\n\n    <p>One</p>\n<pre>\n  two\n</pre></section>',
    '_posts/2019-01-02-other.textile': 'h1. Other',
    '_posts/2019-01-03-new.markdown': '[old]({% post_url 2019-01-01-old %})',
    'content/about.md': '[new]({% post_url 2019-01-03-new %})',
    'index.md': '---\nlayout: home\n---\n',
  });
  const space = new Workspace();
  expect(await build({ ...space.folders, source })).toMatchObject({
    folder: { generator: 'Jekyll', posts: 3 },
    warnings: [
      'Skipped (not Markdown; convert it to a .md file to keep it): _posts/2019-01-02-other.textile',
      'Skipped (a layout with no text): index.md',
    ],
  });
  expect(space.read('posts/old/index.html')).toMatch(/>A &amp; B<\/h1>.*<p>One<\/p>.*<pre[^>]*>\n {2}two/s);
  expect(space.read('posts/old/index.html')).not.toContain('&lt;');
  expect(space.read('posts/about/index.html')).toContain('posts/new/">new</a>');
});

test("headings' own ids and named anchors can be linked to; in Obsidian a section is not the title", async () => {
  const space = new Workspace();
  const text = '## Part {#own_id}\n\n<a name="Here"></a>[one](#own_id) [two](#Here)';
  await build({ ...space.folders, source: writeFiles(tempDir(), { ...VAULT, 'My note.md': text }) });
  expect(space.read('posts/my-note/index.html')).toMatch(
    />My note<\/h1>.*<h2 id="own-id">.*>Part<\/a>.*<a id="here">.*href="#own-id">one.*href="#here">two/s,
  );
});

test('marks that never close are packed under a cap on processor time', async () => {
  const marks = [
    '<!--',
    '{% comment %}',
    '{# ',
    '{/*',
    '<picture ',
    '<video ',
    '<iframe ',
    '==a',
    '^[',
    '{: .a',
    '{{</*',
  ];
  const files = Object.fromEntries(marks.map((mark, index) => [`${index}.mdx`, `</p>${mark.repeat(100_000)}`]));
  const source = writeFiles(tempDir(), { ...JEKYLL, ...VAULT, ...files });
  const capped = ['-c', 'ulimit -t 60; exec "$@"', 'sh', process.execPath, BIN];
  const { stdout } = await start('sh', [...capped, 'pack', source, '--dry-run', '--json', ...new Workspace().flags])
    .done;
  expect(JSON.parse(stdout).posts).toBe(marks.length);
});
