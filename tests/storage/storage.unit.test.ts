import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import * as z from 'zod';
import { POSTS_PER_GROUP } from '../../src/lib/config/group-sizes.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import { MemoList } from '../../src/lib/storage/memo-list.ts';
import { Shelf } from '../../src/lib/storage/shelf.ts';
import { StateFile } from '../../src/lib/storage/state.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { tempDir } from '../helpers/workspace.ts';

const counterIn = (dir) => new StateFile(dir, 'counter', 'sample', z.object({ count: z.number().default(0) }));

test('a cache entry reads back, and once altered is a miss', () => {
  const cache = new Cache(tempDir());
  cache.writeJson('name', { tea: '茶', cups: 1 });
  expect(cache.readJson('name')).toEqual({ tea: '茶', cups: 1 });

  const file = path.join(cache.dir, listFiles(cache.dir)[0]);
  fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace(':1}', ':2}'), 'latin1');
  expect(cache.readJson('name')).toBeUndefined();
});

test('a shelf is not whole once a part is lost, or is from a build that did not finish', () => {
  const cache = new Cache(tempDir());
  const first = new Shelf(cache, 'sample');
  first.write('a', 1);
  first.write('b', 2);
  const reopened = () => new Shelf(cache, 'sample', first.editions);
  expect([reopened().isWhole(), reopened().read('b'), reopened().read('c')]).toEqual([true, 2, undefined]);

  const second = reopened();
  second.write('b', 3);
  expect([second.isWhole(), reopened().isWhole()]).toEqual([true, false]);
  expect(() => reopened().read('b')).toThrow(/Run the command again/);
  fs.rmSync(path.join(cache.dir, listFiles(cache.dir)[0]));
  expect(second.isWhole()).toBe(false);
});

test('a remembered list finds items that moved, and saves only the groups that changed', () => {
  const store = { cache: new Cache(tempDir()), name: 'sample' };
  const writes = vi.spyOn(store.cache, 'writeJson');
  const run = (keys, options) => {
    const list = new MemoList(keys, store, options);
    const missed = [...keys.keys()].filter((index) => list.get(index) === undefined);
    for (const index of missed) list.set(index, `for ${keys[index]}`);
    expect(keys.map((_key, index) => list.get(index))).toEqual(keys.map((key) => `for ${key}`));
    writes.mockClear();
    list.save();
    return { missed: missed.length, saved: writes.mock.calls.length };
  };
  const keys = Array.from({ length: 2 * POSTS_PER_GROUP + 1 }, (_, n) => `key ${n}`);
  expect(run(keys)).toEqual({ missed: keys.length, saved: 3 });
  expect(run(keys)).toEqual({ missed: 0, saved: 0 });
  expect(run([...keys, 'new'])).toEqual({ missed: 1, saved: 1 });
  expect(run(keys.slice(1))).toEqual({ missed: 0, saved: 3 });
  expect(run(keys.slice(1))).toEqual({ missed: 0, saved: 0 });
  expect(run(keys.with(0, 'back-dated'))).toEqual({ missed: 1, saved: 3 });
  expect(run(keys, { empty: true })).toEqual({ missed: keys.length, saved: 3 });
});

test('updates to the state at the same time all count', async () => {
  const dir = tempDir();
  await Promise.all([1, 2, 3].map(() => counterIn(dir).update((state) => state.count++)));
  expect(counterIn(dir).read()).toEqual({ count: 3 });
});

test.each([
  ['{"format":1,"cou', /is damaged/],
  ['{"format":99}', /later pinpress/],
])('the state %s is an error, and is left as it is', async (text, message) => {
  const counter = counterIn(tempDir());
  fs.writeFileSync(counter.path, text);
  await expect(counter.update((state) => state.count++)).rejects.toThrow(message);
  expect(fs.readFileSync(counter.path, 'utf8')).toBe(text);
});
