// The seconds here are those of a fake clock.
import { setMaxListeners } from 'node:events';
import { expect, test } from 'vitest';
import { Roster } from '../../src/lib/ipfs/fetching/roster.ts';
import { sleep } from '../../src/lib/ipfs/fetching/waiting.ts';
import { blocks, fetchAll, finish, poolOf, remote, status, useFakeClock } from '../helpers/fake-remotes.ts';

useFakeClock();

/** Yields `remotes`, and then searches on until it is stopped. */
function finding(remotes) {
  const counts = { begun: 0, open: 0, most: 0 };
  async function* find(_cid, signal) {
    counts.begun++;
    counts.most = Math.max(counts.most, ++counts.open);
    try {
      for (const found of remotes) yield { ...found };
      await sleep(1e9, signal);
    } finally {
      counts.open--;
    }
  }
  return { name: 'routers', find, counts };
}
const many = (count, fault) => Array.from({ length: count }, (_, n) => remote(`bad ${n}`, () => fault));

test('one look-up gets past silent providers, and its find serves the rest', async () => {
  const silent = many(12, 'silent');
  const discovery = finding([...silent, remote('good')]);
  const pool = poolOf([remote('named', () => 'lacks')], {}, discovery);
  const { failures, seconds } = await fetchAll(pool, 100);
  expect(failures).toEqual([]);
  expect(seconds).toBeLessThan(5);
  expect(discovery.counts).toMatchObject({ begun: 1, open: 0 });
  expect(silent[0].asked).toEqual([0]);
  expect(pool.names).toEqual(['named', 'routers']);
});

test('waiting look-ups use what the first few found', async () => {
  const halves = [remote('root', (n) => n > 0 && 'lacks'), remote('rest', (n) => n === 0 && 'lacks')];
  const discovery = finding(halves);
  expect((await fetchAll(poolOf([], {}, discovery), 200)).failures).toEqual([]);
  expect(discovery.counts).toEqual({ begun: 5, most: 4, open: 0 });
});

test.each([new Error('connection closed'), 'lies', 'silent'])('another takes over after %s', async (fault) => {
  const first = remote('first', () => first.asked.length > 20 && fault);
  expect((await fetchAll(poolOf([], {}, finding([first, remote('second')])), 600)).failures).toEqual([]);
  expect(first.asked.length).toBeLessThan(150);
});

test('a look-up that finds nothing useful ends, with short reasons', async () => {
  const { failures, seconds } = await fetchAll(poolOf([], {}, finding(many(100, new Error('')))), 1);
  expect(failures[0]).toMatch(/^bad 0: failed.*95 more sources failed; the search for providers: no complete/);
  expect(failures[0].length).toBeLessThan(400);
  expect(seconds).toBe(45);
});

test('a look-up that ends with nothing still gives a reason', async () => {
  const discovery = { name: 'routers', async *find() {} };
  expect((await fetchAll(poolOf([], {}, discovery), 1)).failures).toEqual(['no source was found']);
});

test.each(['silent', 'lacks', status(429, 100), status(504)])('an abort ends everything, after %s', async (fault) => {
  const pool = poolOf([remote('a', () => fault)], {}, finding(many(30, 'silent')));
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  setTimeout(() => stop.abort(new Error('stopped')), 2000);
  const all = Promise.all(blocks.slice(0, 100).map(({ cid }) => pool.fetch(cid, { signal: stop.signal })));
  const { result, seconds } = await finish(all);
  expect(result.map((reasons) => reasons.at(-1))).toEqual(Array(100).fill('stopped'));
  expect(seconds).toBe(2);
});

test('a flood of providers evicts only those that never served, and eight are asked before a look-up', () => {
  const roster = new Roster([], {});
  const proven = Array.from({ length: 10 }, (_, n) =>
    Object.assign(roster.admit(remote(`good ${n}`)), { served: 1, lastServed: { at: n } }),
  );
  const [earliest] = many(100, 'silent').map((found) => roster.admit(found));
  expect(roster.admit(remote('good 0'))).toBe(proven[0]);
  expect(roster.admit(remote('bad 0'))).not.toBe(earliest);
  expect(roster.known()).toEqual(proven.slice(2).reverse());
});
