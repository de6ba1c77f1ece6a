import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { listFiles } from '../../src/lib/support/files.ts';
import { post, startDev } from '../helpers/dev.ts';
import { BIN, snapshot, start, Workspace } from '../helpers/workspace.ts';

const SECRET = 'unfinishedthought';
const BLOG = {
  'blog/ready.md': post('Ready'),
  'blog/marked.md': post('Marked', SECRET, 'date: 2024-02-03\ndraft: true'),
  'blog/drafts/loose.md': `# Loose\n\n${SECRET} [notes](notes.txt)`,
  'blog/drafts/notes.txt': `${SECRET} attached`,
};

const filesWith = (dir, text) => listFiles(dir).filter((file) => fs.readFileSync(path.join(dir, file)).includes(text));

test('drafts and future dates are marked in their pages and in lists, and private posts stay out', async () => {
  const { get, write, shows } = await startDev({
    ...BLOG,
    'blog/later.md': post('Later', 'Not yet.', 'date: 2099-01-01'),
    'blog/drafts/diary.md': post('Diary', 'Mine.', 'private: true'),
    'blog/drafts/ready.md': post('Rewrite', 'Second try.', 'date: 2020-01-01'),
  });
  const home = await get();
  expect(home).toMatch(/\[Future date\] Later.*\[Draft\] Loose.*\[Draft\] Marked.*Ready/s);
  expect(home).not.toContain('Diary');
  expect(await get('posts/marked/')).toMatch(/<h1[^>]*>\[Draft\] Marked/);
  // An older draft of the same name does not move a published post.
  expect(await get('posts/ready/')).toMatch(/<h1[^>]*>Ready/);
  const [, attachment] = /href="\.\.\/\.\.\/(media\/[^"]+)"/.exec(await get('posts/loose/'));
  expect(await get(attachment)).toBe(`${SECRET} attached`);

  write({ 'blog/marked.md': post('Marked', 'Done.') });
  await shows('posts/marked/', 'Done.');
  expect(await get()).not.toContain('[Draft] Marked');
});

test.each([
  [
    'Jekyll',
    { '_config.yml': 'title: J', '_posts/2024-01-02-a.md': post('A'), '_drafts/idea.md': post('Idea', 'x', '') },
  ],
  [
    'Hexo',
    {
      '_config.yml': 'title: H',
      'package.json': '{"hexo":{},"dependencies":{"hexo":"7"}}',
      'source/_posts/a.md': post('A'),
      'source/_drafts/idea.md': post('Idea', 'x', ''),
    },
  ],
  [
    'Hugo',
    {
      'hugo.toml': 'title = "H"',
      'content/posts/a.md': post('A'),
      'content/new/_index.md': '---\ncascade:\n  draft: true\n---\n',
      'content/new/idea/index.md': post('Idea'),
    },
  ],
])("shows %s's own kind of draft", async (_name, files) => {
  const { get } = await startDev(
    Object.fromEntries(Object.entries(files).map(([file, text]) => [`blog/${file}`, text])),
  );
  expect(await get()).toMatch(/<h2[^>]*>(<a[^>]*>)?\[Draft\] Idea/);
  expect(await get('posts/idea/')).toMatch(/<h1[^>]*>\[Draft\] Idea/);
});

test('nothing of a draft, and no reload script, reaches a build, an archive, the state or the shared cache', async () => {
  const { space, get, url, child, done } = await startDev(BLOG);
  expect(await get('posts/marked/')).toContain(SECRET);
  await get('pagefind/segments.json');
  const { root } = JSON.parse(await get('pinpress.json'));
  expect(fs.existsSync(space.out)).toBe(false);
  expect(fs.existsSync(space.folders.state)).toBe(false);

  const untouched = new Workspace();
  const [published, reference] = await Promise.all([
    space.cli(['publish', 'blog', '--car', 'site.car', '--json']),
    untouched.cli(['build', space.path('blog'), '--json']),
  ]);
  expect(JSON.parse(published.stdout).site).toBe(JSON.parse(reference.stdout).site);
  expect(snapshot(space.out)).toEqual(snapshot(untouched.out));
  expect((await space.cli(['pack', 'blog', '--car', 'archive.car'])).code).toBe(0);
  // This leaves out dot folders, of which dev's own is the only one.
  const outsideBlog = filesWith(space.dir, SECRET).filter((file) => !file.startsWith('blog/'));
  expect(outsideBlog).toEqual([]);
  expect(filesWith(space.out, '.pinpress/dev.js')).toEqual([]);

  const byCid = await space.cli(['publish', root, '--offline', '--car', 'leak.car']);
  expect(byCid).toMatchObject({ code: 1, stderr: expect.stringContaining('unavailable') });

  const home = space.path('cache', '.pinpress-dev');
  const site = path.join(home, `site-${new URL(url).port}`);
  fs.symlinkSync(site, space.path('shortcut'));
  const bare = (...args) => start(process.execPath, [BIN, ...args], { cwd: space.dir }).done;
  const refusals = await Promise.all([
    space.cli(['publish', site, '--car', 'leak.car']),
    space.cli(['verify', site]),
    space.cli(['preview', 'shortcut']),
    bare('publish', root, '--offline', '--cache', home, '--state', 'state', '--car', 'leak.car'),
    bare('publish', 'blog', '--out', site, '--cache', 'cache', '--state', 'state', '--car', 'leak.car'),
  ]);
  for (const refusal of refusals)
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining('may hold drafts') });
  expect(fs.existsSync(space.path('leak.car'))).toBe(false);

  child.kill('SIGINT');
  expect((await done).code).toBe(0);
  expect(fs.existsSync(site)).toBe(false);
});
