import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Turns } from '../../src/lib/dev/turns.ts';
import { Watcher } from '../../src/lib/dev/watcher.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

/** A watcher that follows `inputs` again after each change, as `dev` does. */
async function watching(inputs) {
  const onChange = vi.fn();
  const watcher = new Watcher(onChange);
  onTestFinished(() => watcher.close());
  await watcher.follow(inputs);
  const heard = async (tries = 500) => {
    do await setTimeout(20);
    while (onChange.mock.calls.length === 0 && --tries > 0);
    await watcher.follow(inputs);
    return onChange.mock.calls.splice(0).length > 0;
  };
  return { heard, watcher };
}

/** Those of `files` whose change is noticed. */
async function noticed(files, input, ignored = []) {
  const dir = writeFiles(tempDir(), files);
  const inDir = (name) => path.join(dir, name);
  const { heard } = await watching({ paths: [inDir(input)], ignored: ignored.map(inDir) });
  const found = [];
  for (const file of Object.keys(files)) {
    fs.appendFileSync(inDir(file), ' ');
    if (await heard(10)) found.push(file);
  }
  return found;
}

test("a build's own files, installed packages, .git and editors' droppings are not watched", async () => {
  const wanted = ['a.md', 'deep/er/b.png', '.eleventy.js'];
  const noise = ['dist/index.html', 'dist.pinpress-1-a/x', 'node_modules/p/a.md', '.git/index', '.a.md.swp', 'a.md~'];
  const files = Object.fromEntries([...wanted, ...noise].map((file) => [file, '']));
  expect(await noticed(files, '.', ['dist'])).toEqual(wanted);
});

test('beside one post, only the files that it names are watched', async () => {
  const files = { 'a.md': '![](My%20pictures/Cat.png)', 'My pictures/cat.png': '', 'music/cat.png': '', 'b.md': '' };
  expect(await noticed(files, 'a.md')).toEqual(['a.md', 'My pictures/cat.png']);
});

test('every save is noticed, however the folders were replaced before it', async () => {
  const folder = fc.constantFrom('up', 'up/blog', 'up/blog/sub', 'up/blog/sub/deep');
  const step = fc.tuple(folder, fc.constantFrom('delete', 'move away', 'delete and wait'));
  const run = async (steps) => {
    const dir = writeFiles(tempDir(), { 'up/blog/sub/deep/a.md': '' });
    const post = path.join(dir, 'up/blog/sub/deep/a.md');
    const { heard, watcher } = await watching({ paths: [path.join(dir, 'up/blog')], ignored: [] });
    for (const [index, [name, how]] of steps.entries()) {
      if (how === 'move away') fs.renameSync(path.join(dir, name), path.join(dir, `old-${index}`));
      else fs.rmSync(path.join(dir, name), { recursive: true });
      if (how === 'delete and wait') expect(await heard()).toBe(true);
      fs.mkdirSync(path.dirname(post), { recursive: true });
      expect(await heard()).toBe(true);
      for (const text of ['first', 'second']) {
        fs.writeFileSync(post, text);
        expect(await heard()).toBe(true);
      }
    }
    await watcher.close();
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 3 }), run), { seed: 1, numRuns: 12 });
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
