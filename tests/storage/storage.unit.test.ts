import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { Cache } from '../../src/lib/storage/cache.ts';
import { stampOf } from '../../src/lib/storage/stamp.ts';
import { StateFile } from '../../src/lib/storage/state.ts';
import { Store } from '../../src/lib/storage/store.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

const counterIn = (dir) => new StateFile(dir, 'counter', 'sample', z.object({ count: z.number().default(0) }));

function valueOrCode(read) {
  try {
    return read();
  } catch (error) {
    return error.code;
  }
}

test('a cache entry reads back, and once altered is a miss', () => {
  const cache = new Cache(tempDir());
  cache.writeJson('name', { tea: '茶', cups: 1 });
  expect(cache.readJson('name')).toEqual({ tea: '茶', cups: 1 });

  const file = path.join(cache.dir, listFiles(cache.dir)[0]);
  fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace(':1}', ':2}'), 'latin1');
  expect(cache.readJson('name')).toBeUndefined();
});

describe('a store', () => {
  const key = fc.constantFrom('', '__proto__', '茶', ...'abcdefgh');
  const run = fc.record({
    edits: fc.array(fc.tuple(key, fc.option(fc.nat(), { nil: undefined }))),
    // The run is killed at this write, if it makes so many.
    killedAt: fc.nat(12),
    lostFile: fc.option(fc.nat(), { freq: 2 }),
  });

  /** Makes the edits and saves them. False if the run was killed before it had finished. */
  function save(store, cache, { edits, killedAt }) {
    for (const [name, value] of edits) value === undefined ? store.delete(name) : store.set(name, value);
    let writes = 0;
    const spy = vi.spyOn(cache, 'writeJson').mockImplementation((...args) => {
      if (writes++ === killedAt) throw new Error('killed');
      Cache.prototype.writeJson.apply(cache, args);
    });
    try {
      store.save();
      return true;
    } catch {
      return false;
    } finally {
      spy.mockRestore();
    }
  }

  test.each([true, false])('never mixes runs, whatever is killed or lost (mustBeWhole: %s)', (mustBeWhole) => {
    fc.assert(
      fc.property(fc.array(run, { maxLength: 8 }), (runs) => {
        const cache = new Cache(tempDir());
        const open = () => new Store({ cache, name: 'sample', parts: 4, mustBeWhole });
        let saved = new Map();
        for (const step of runs) {
          const store = open();
          const startsAfresh = !store.isWhole();
          if (startsAfresh) store.clear();
          const isFinished = save(store, cache, step);
          if (isFinished) saved = new Map([...(startsAfresh ? [] : saved), ...step.edits]);
          const files = listFiles(cache.dir);
          const isDamaged = step.lostFile !== null && files.length > 0;
          if (isDamaged) fs.rmSync(path.join(cache.dir, files[step.lostFile % files.length]));

          const isWhole = open().isWhole();
          if (isFinished && !isDamaged && [...saved.values()].some(Number.isInteger)) expect(isWhole).toBe(true);
          for (const name of new Set([...saved.keys(), ...step.edits.map(([name]) => name)])) {
            const allowed = isWhole ? [saved.get(name)] : [saved.get(name), undefined, mustBeWhole && 'stale-cache'];
            expect(allowed).toContain(valueOrCode(() => open().get(name)));
          }
        }
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  test('stays empty once it is cleared and saved', () => {
    const cache = new Cache(tempDir());
    const open = () => new Store({ cache, name: 'sample' });
    save(open(), cache, { edits: [['a', 1]] });
    const store = open();
    store.clear();
    store.save();
    expect(open().get('a')).toBeUndefined();
  });

  test('takes a lost part for a miss, or for an error if it must be whole', () => {
    const cache = new Cache(tempDir());
    const open = (mustBeWhole) => new Store({ cache, name: 'sample', parts: 1, mustBeWhole });
    save(open(), cache, { edits: [['a', 1]] });
    cache.writeJson('sample:0', { edition: 'another', entries: [['a', 2]] });
    expect([false, true].map((flag) => valueOrCode(() => open(flag).get('a')))).toEqual([undefined, 'stale-cache']);
  });

  test('reads and writes one part for one entry, and writes nothing if nothing changed', () => {
    const cache = new Cache(tempDir());
    const open = () => new Store({ cache, name: 'sample' });
    save(open(), cache, { edits: Array.from({ length: 500 }, (_, n) => [`key ${n}`, n]) });
    const [reads, writes] = ['readJson', 'writeJson'].map((method) => vi.spyOn(cache, method));
    const store = open();
    expect(store.get('key 7')).toBe(7);
    store.save();
    expect(writes).not.toHaveBeenCalled();
    store.set('key 7', 0);
    store.save();
    // Each counts the index too.
    expect([reads.mock.calls.length, writes.mock.calls.length]).toEqual([2, 2]);
  });

  test.each([
    [false, 100, 5],
    [false, 1000, undefined],
    [true, 1000, 5],
  ])('with mustBeWhole %s and %i entries, gives for an unused one %s', (mustBeWhole, length, unused) => {
    const cache = new Cache(tempDir());
    const open = () => new Store({ cache, name: 'sample', parts: 1, mustBeWhole });
    save(open(), cache, { edits: Array.from({ length }, (_, n) => [`key ${n}`, n]) });
    const store = open();
    store.get('key 1');
    save(store, cache, { edits: [['new', 0]] });
    expect(['key 1', 'new', 'key 5'].map((name) => open().get(name))).toEqual([1, 0, unused]);
  });
});

test('a stamp tells apart two files that trade places with their folders', () => {
  const dir = tempDir();
  const stat = (name) => fs.statSync(path.join(dir, name, 'index.md'));
  writeFiles(dir, { 'a/index.md': 'public', 'b/index.md': 'secret' });
  // As if both were written within one tick of the disk's clock.
  const inOneTick = (name) => stampOf({ ...stat(name), mtimeMs: 1, ctimeMs: 1 });
  const before = inOneTick('a');
  fs.renameSync(path.join(dir, 'a'), path.join(dir, 'c'));
  fs.renameSync(path.join(dir, 'b'), path.join(dir, 'a'));
  expect([inOneTick('a') === before, inOneTick('c') === before]).toEqual([false, true]);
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
