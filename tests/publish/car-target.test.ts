import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { backup, pack, publish, watch } from '../../src/index.ts';
import { Workspace, writeFiles } from '../helpers/workspace.ts';

const COMMANDS = { publish, backup, pack, watch: (options) => watch({ ...options, once: true }) };

describe.each(Object.entries(COMMANDS))('%s --car', (_name, command) => {
  async function setUp() {
    const space = new Workspace();
    const source = writeFiles(space.path('blog'), { '2024-01-01-one.md': '# One\n\nText.' });
    const other = await space.car({});
    return { space, source, other, run: (car, more = {}) => command({ ...space.folders, source, car, ...more }) };
  }

  test('leaves alone a file that is not a CAR, whatever its name or the link to it', async () => {
    const { space, run } = await setUp();
    writeFiles(space.dir, { 'notes.md': 'my notes', 'notes.car': 'my notes' });
    fs.symlinkSync('notes.md', space.path('link.car'));
    for (const name of ['notes.md', 'notes.car', 'link.car']) {
      await expect(run(space.path(name))).rejects.toThrow(/is not a CAR/);
      expect(fs.readFileSync(space.path(name), 'utf8')).toBe('my notes');
    }
    expect(fs.existsSync(space.out)).toBe(false);
  });

  test('leaves alone a CAR that is being read, under any name', async () => {
    const { space, other, run } = await setUp();
    fs.symlinkSync(other, space.path('soft.car'));
    fs.linkSync(other, space.path('hard.car'));
    for (const car of [other, space.path('soft.car'), space.path('hard.car')])
      await expect(run(car, { from: [other] })).rejects.toThrow(/would overwrite a source/);
  });

  test('leaves alone a CAR that a post attaches', async () => {
    const { space, source, other, run } = await setUp();
    const data = fs.readFileSync(other);
    writeFiles(source, { 'data.car': data, '2024-01-02-two.md': '# Two\n\n[The data](data.car)' });
    await expect(run(space.path('blog', 'data.car'))).rejects.toThrow(/a post attaches/);
    expect(fs.readFileSync(space.path('blog', 'data.car'))).toEqual(data);
  });

  test('replaces an empty file, and another CAR through its link', async () => {
    const { space, other, run } = await setUp();
    writeFiles(space.dir, { empty: '' });
    fs.symlinkSync(other, space.path('link.car'));
    await run(space.path('empty'));
    await run(space.path('link.car'));
    expect(fs.readFileSync(other).equals(fs.readFileSync(space.path('empty')))).toBe(true);
    expect(fs.lstatSync(space.path('link.car')).isSymbolicLink()).toBe(true);
  });
});

test('pack says that it keeps what the site hides', async () => {
  const space = new Workspace();
  const source = writeFiles(space.path('blog'), { '2024-01-01-one.md': '# One\n\nText.' });
  const options = { ...space.folders, source, car: space.path('blog.car') };
  expect((await pack(options)).warnings).toEqual([]);
  expect((await pack({ ...options, hide: ['one'] })).warnings).toEqual([
    expect.stringContaining('still in this archive'),
  ]);
});
