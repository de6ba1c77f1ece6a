import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { packFolder } from '../../src/lib/pack/index.ts';
import { packed } from '../helpers/pack.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

async function packOne(file) {
  const archive = new MemoryArchive();
  const result = await packFolder(file, archive, parseSettings({}), {});
  const everything = [...archive.blocks.values()].map(({ bytes }) => Buffer.from(bytes).toString()).join('');
  return { ...result, everything, root: await archive.root(result.fields) };
}

test('one file packs as a folder would that held only it and what it links to', async () => {
  const own = { 'README.md': '[a](a.txt) [b](Files/B.txt) [me](README.md)', 'a.txt': 'A', 'files/b.txt': 'B' };
  const dir = writeFiles(tempDir(), { ...own, 'other.md': 'Other', '_config.yml': 'exclude: [README.md]' });
  const { root, warnings } = await packOne(path.join(dir, 'README.md'));
  expect(warnings).toEqual([]);
  expect(root).toBe((await packed(own)).root);
});

test('other Markdown, hidden files and files above it stay private, even when linked', async () => {
  const links = ['diary.md', 'diary', 'sub/b.md', '.env', '../up.txt', 'alias.txt', 'out/up.txt'];
  const dir = writeFiles(tempDir(), {
    'home/one.md': links.map((link) => `[x](${link})`).join(' '),
    ...Object.fromEntries(['home/diary.md', 'home/sub/b.md', 'home/.env', 'up.txt'].map((file) => [file, 'SECRET'])),
  });
  fs.symlinkSync('diary.md', path.join(dir, 'home/alias.txt'));
  fs.symlinkSync('..', path.join(dir, 'home/out'));
  const { posts, warnings, everything } = await packOne(path.join(dir, 'home/one.md'));
  expect(posts).toHaveLength(1);
  expect(warnings).toHaveLength(links.length);
  expect(everything).not.toContain('SECRET');
});

test('only the folders that its links name are listed', async () => {
  const dir = fs.realpathSync(
    writeFiles(tempDir(), { 'one.md': '[a](a/a.txt) [[gone]]', 'a/a.txt': 'A', 'b/b.txt': 'B' }),
  );
  const readdir = vi.spyOn(fs, 'readdirSync');
  await packOne(path.join(dir, 'one.md'));
  const listed = readdir.mock.calls.map(([folder]) => path.relative(dir, String(folder)));
  readdir.mockRestore();
  expect(listed).toEqual(['', 'a']);
});

test('a folder can be both a vault and a project', async () => {
  const { articles } = await packed({
    '.obsidian/app.json': '{}',
    '_posts/a.md': '==a=={# b #}%%c%%',
    'README.md': 'No',
  });
  expect(articles).toMatchObject([{ title: 'a', content: '<mark>a</mark>' }]);
});
