import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Turns } from '../../src/lib/dev/turns.ts';
import { watchedFolders } from '../../src/lib/dev/watched-folders.ts';
import { Watcher } from '../../src/lib/dev/watcher.ts';
import { realPath } from '../../src/lib/support/files.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

/** Those of `files` whose change would be noticed. */
function noticed(files, input, ignored = []) {
  const dir = realPath(writeFiles(tempDir(), files));
  const inDir = (name) => path.join(dir, name);
  const folders = watchedFolders({ paths: [inDir(input)], ignored: ignored.map(inDir) });
  return Object.keys(files).filter((file) =>
    folders.some(({ dir, matters }) => dir === path.dirname(inDir(file)) && matters(path.basename(file))),
  );
}

test("a build's own files, installed packages, .git and editors' droppings are not watched", () => {
  const wanted = ['a.md', 'deep/er/b.png', '.eleventy.js'];
  const noise = ['dist/index.html', 'dist.pinpress-1-a/x', 'node_modules/p/a.md', '.git/index', '.a.md.swp', 'a.md~'];
  const files = Object.fromEntries([...wanted, ...noise].map((file) => [file, '']));
  expect(noticed(files, '.', ['dist'])).toEqual(wanted);
});

test('beside one post, only the files that it names are watched', () => {
  const files = { 'a.md': '![](My%20pictures/Cat.png)', 'My pictures/cat.png': '', 'music/cat.png': '', 'b.md': '' };
  expect(noticed(files, 'a.md')).toEqual(['a.md', 'My pictures/cat.png']);
});

test('a folder that is deleted and made again is still watched', async () => {
  const dir = writeFiles(tempDir(), { 'sub/deep/a.md': '' });
  const onChange = vi.fn();
  const watcher = new Watcher(onChange);
  onTestFinished(() => watcher.close());
  const follow = () => watcher.follow({ paths: [dir], ignored: [] });
  const change = async (work) => {
    onChange.mockClear();
    work();
    await expect.poll(() => onChange, { timeout: 10_000 }).toHaveBeenCalled();
    follow();
  };
  follow();
  await change(() => {
    fs.rmSync(path.join(dir, 'sub'), { recursive: true });
    fs.mkdirSync(path.join(dir, 'sub/deep'), { recursive: true });
  });
  await change(() => fs.writeFileSync(path.join(dir, 'sub/deep/b.md'), ''));
});

test('all that is asked for during a turn is done by one more', async () => {
  let count = 0;
  const turns = new Turns(async () => {
    count++;
    if (count > 1) return;
    turns.soon();
    turns.now();
    turns.now();
  });
  await turns.now();
  await expect.poll(() => turns.isDue).toBe(false);
  await turns.stop();
  await turns.now();
  expect(count).toBe(2);
});
