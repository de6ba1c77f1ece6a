import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { BIN, start, tempDir, writeFiles } from '../helpers/workspace.ts';

/** Two blogs as `init` lays them out, one with a note that is no post, and a way to run a command in any folder. */
function twoBlogs() {
  const settings = (id) => JSON.stringify({ source: 'posts', out: 'dist', profile: { id } });
  const home = writeFiles(tempDir(), {
    'walks/pinpress.config.json': settings('walks'),
    'walks/posts/2024-01-01-frost.md': '# Frost\n\nWhite grass.',
    'walks/todo.md': '# Private\n\nNot for the blog.',
    'meals/pinpress.config.json': settings('meals'),
    'meals/posts/2024-01-01-soup.md': '# Soup\n\nLeeks.',
  });
  const env = { XDG_CACHE_HOME: tempDir(), XDG_DATA_HOME: tempDir() };
  const run = (dir, ...args) => start(process.execPath, [BIN, ...args], { cwd: path.join(home, dir), env }).done;
  const report = async (dir, ...args) => JSON.parse((await run(dir, ...args, '--json')).stdout);
  return { home, run, report };
}

test("a blog's folder stands for the source that its settings name", async () => {
  const { home, run, report } = twoBlogs();
  const { root, site } = await report('walks', 'build');
  expect(await report('.', 'build', 'walks')).toMatchObject({ site, posts: 1 });
  expect(await report('walks', 'build', '.')).toMatchObject({ site });
  expect(await report('.', 'pack', 'walks', '--car', 'walks.car')).toMatchObject({ root });
  expect(await report('.', 'verify', 'walks/dist', '--from', 'walks')).toMatchObject({ verified: true });

  writeFiles(home, { 'meals/pinpress.config.json': '{ "source": "meals.car" }' });
  expect((await run('meals', 'pack', '.', '--car', 'meals.car')).stdout).toContain('Packed 1 post');
});

test('a site that was built into the source is not read as part of it', async () => {
  const { home, report } = twoBlogs();
  await report('walks/posts', 'build', '.');
  expect(fs.existsSync(path.join(home, 'walks/posts/dist/index.html'))).toBe(true);
  const { skipped } = await report('walks', 'pack', '--car', 'walks.car');
  expect(skipped).toMatchObject([{ file: 'dist', reason: 'a site that pinpress built' }]);
});

test('each blog is offered a key of its own, and the same one every time', async () => {
  const { run } = twoBlogs();
  const keyOf = async (...args) => /--ipns (\S+)/.exec((await run(...args)).stdout)?.[1];
  const walks = await keyOf('walks', 'build');
  expect(walks).toMatch(/^walks-[\da-f]{4}$/);
  expect(await keyOf('.', 'build', 'walks')).toBe(walks);
  expect(await keyOf('meals', 'build')).toMatch(/^meals-/);
});

test('a command in the wrong folder points to the right one', async () => {
  const { home, run } = twoBlogs();
  expect(await run('.', 'dev')).toMatchObject({ code: 2, stderr: expect.stringContaining('cd meals\n  cd walks') });
  expect((await run('walks/posts', 'publish')).stderr).toContain('cd ..\n');
  fs.mkdirSync(path.join(home, 'empty'));
  expect((await run('empty', 'build')).stderr).toContain('pinpress init');
});

test("preview takes a blog's folder for its site", async () => {
  const { run } = twoBlogs();
  expect((await run('.', 'preview', 'walks')).stderr).toContain(`no site in ${path.join('walks', 'dist')}.`);
});

test("another generator's setting is answered with ours, and a manual that opens from any folder", async () => {
  const { home, run } = twoBlogs();
  writeFiles(home, { 'walks/pinpress.config.json': '{ "baseURL": "https://example.com/" }' });
  const { stderr } = await run('walks', 'build');
  expect(stderr).toContain('Did you mean "siteUrl"?');
  const [, manual] = /described in (.+)\.$/m.exec(stderr);
  expect(fs.existsSync(path.resolve(home, 'walks', manual))).toBe(true);
});
