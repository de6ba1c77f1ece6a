// The seconds here are those of a fake clock.
import { setMaxListeners } from 'node:events';
import { expect, test } from 'vitest';
import { blocks, fetchAll, finish, poolOf, remote, status, useFakeClock } from '../helpers/fake-remotes.ts';
import { fixedWindow, seeded, tokenBucket } from '../helpers/poor-gateways.ts';

useFakeClock();

const reset = new Error('read ECONNRESET');
const refused = Object.assign(new Error('connect'), { code: 'ECONNREFUSED' });
const between = (from, to, fault) => () => (performance.now() > from && performance.now() < to ? fault : undefined);
const firstTimes = (times, fault) => {
  let left = times;
  return () => (left-- > 0 ? fault : undefined);
};
const atRandom = (share, fault, seed = 7) => {
  const random = seeded(seed);
  return () => (random() < share ? fault : undefined);
};

test.each([
  ['answers 504 to 30%', 1500, () => atRandom(0.3, status(504))],
  ['answers 504 with Retry-After to 30%', 300, () => atRandom(0.3, status(504, 60))],
  ['resets half of its connections', 300, () => atRandom(0.5, reset)],
  ['answers 429 to 10%, at any rate', 300, () => atRandom(0.1, status(429))],
  ['stalls on 5%', 300, () => atRandom(0.05, 'silent')],
  ['fails its first six requests', 50, () => firstTimes(6, status(502))],
  ['has a burst of 503s', 300, () => between(60, 2000, status(503))],
  ['is away for ten seconds', 300, () => between(60, 10_000, refused)],
])('a source that %s gives every block', async (_name, count, behaviour) => {
  expect((await fetchAll(poolOf([remote('a', behaviour())]), count)).failures).toEqual([]);
});

test.each([
  ['a token bucket', () => tokenBucket(50), 50],
  ['a token bucket with no burst', () => tokenBucket(50, 2), 50],
  ['a fixed window', () => fixedWindow(50), 50],
  ['a low limit', () => fixedWindow(5), 5],
  ['a limit by the minute', () => fixedWindow(200, 60_000), 200 / 60],
])('%s is used well, with few wasted requests', async (_name, limiter, perSecond) => {
  const isAllowed = limiter();
  const source = remote('a', () => (isAllowed() ? undefined : status(429)));
  const { failures, seconds } = await fetchAll(poolOf([source]), 800);
  expect(failures).toEqual([]);
  expect(seconds).toBeLessThan((2 * 800) / perSecond);
  expect(source.asked.length).toBeLessThan(800 * 1.25);
});

test('the pace picks up again once the 429s end, and Retry-After holds back every block', async () => {
  const source = remote('a', between(30, 5000, status(429, 5)));
  const { failures, seconds } = await fetchAll(poolOf([source]), 1500);
  expect(failures).toEqual([]);
  expect(source.asked.length).toBeLessThanOrEqual(1500 + 32);
  expect(seconds).toBeLessThan(25);
});

test.each([
  ['504', status(504), 7],
  ['504 with a long Retry-After', status(504, 3600), 7],
  ['504 with a minute of Retry-After', status(504, 60), 7],
  ['429', status(429), 45],
  ['nothing', 'silent', 4],
])('a block that always gets %s ends, and costs no other block', async (_name, fault, mostTries) => {
  const source = remote('a', (n) => (n === 5 ? fault : undefined));
  const pool = poolOf([source], { concurrency: 1 });
  expect((await fetchAll(pool, 100)).failures).toHaveLength(1);
  expect(source.timesAsked(5)).toBeLessThanOrEqual(mostTries);
  expect(source.asked.indexOf(99)).toBeLessThan(110);
});

test.each([
  ['refuses connections', refused, /nothing is listening/],
  ['answers 502', status(502), /502/],
  ['answers 503 with Retry-After', status(503, 60), /503/],
  ['answers 429', status(429), /429/],
  ['asks for hours', status(429, 7200), /7200 s/],
])('a source that only %s fails in seconds, with the cause', async (_name, fault, cause) => {
  const { failures, seconds } = await fetchAll(poolOf([remote('a', () => fault)]), 1);
  expect(failures[0]).toMatch(cause);
  expect(seconds).toBeLessThan(12);
});

test('a source that dies midway is given up on', async () => {
  const source = remote('a', between(60, 1e9, status(502)));
  const { failures, seconds } = await fetchAll(poolOf([source]), 600);
  expect(new Set(failures)).toEqual(new Set(['a: HTTP 502']));
  expect(source.asked.length).toBeLessThan(200);
  expect(seconds).toBeLessThan(20);
});

test('with no retries, a block is asked for once', async () => {
  const source = remote('a', () => status(504));
  await fetchAll(poolOf([source], { retries: 0 }), 1);
  expect(source.asked).toEqual([0]);
});

test('optional content is asked for once, but is not lost to a 429', async () => {
  const isAllowed = tokenBucket(20);
  const throttled = remote('a', () => (isAllowed() ? undefined : status(429)));
  expect((await fetchAll(poolOf([throttled]), 100, { optional: true })).failures).toEqual([]);
  const failing = remote('b', () => status(504));
  await fetchAll(poolOf([failing]), 50, { optional: true });
  expect(failing.asked).toHaveLength(50);
});

test.each([status(429, 100), status(429, 7200), status(504, 60), 'lies'])(
  "optional content that gets %s does not hold back the owner's",
  async (fault) => {
    const pool = poolOf([remote('a', (n) => (n < 50 ? fault : undefined))]);
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const optional = blocks.slice(0, 50).map(({ cid }) => pool.fetch(cid, { optional: true, signal: stop.signal }));
    const owners = async () => {
      await new Promise((resolve) => setTimeout(resolve, 200));
      const bytes = await pool.fetch(blocks[60].cid, {});
      stop.abort();
      await Promise.all(optional);
      return bytes;
    };
    const { result, seconds } = await finish(owners());
    expect(result).toEqual(blocks[60].bytes);
    expect(seconds).toBeLessThan(1);
  },
);
