import { afterEach, beforeEach, expect, vi } from 'vitest';
import { makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { RemotePool } from '../../src/lib/ipfs/fetching/pool.ts';
import { sleep } from '../../src/lib/ipfs/fetching/waiting.ts';
import { HttpError } from '../../src/lib/net/errors.ts';
import { seeded } from './poor-gateways.ts';

export const blocks = Array.from({ length: 1500 }, (_, n) => makeBlock(RAW, Buffer.from(`block ${n}`)));
const numberOf = new Map(blocks.map(({ cid }, n) => [cid.toString(), n]));

export const status = (code, retryAfter?) =>
  new HttpError({ status: code, headers: new Headers(retryAfter ? { 'retry-after': String(retryAfter) } : {}) });

/** A source that answers in 20 ms. `behave` gets the block's number, and may give an error, 'lacks', 'lies' or 'silent'. */
export function remote(name, behave = (_n): unknown => undefined) {
  const asked = [];
  const fetchBlock = async (cid, _maxBytes, signal) => {
    const n = numberOf.get(cid.toString());
    asked.push(n);
    const fault = behave(n);
    await sleep(fault === 'silent' ? 1e9 : 20, signal);
    if (fault instanceof Error) throw fault;
    if (fault === 'lies') return Buffer.from('lie');
    return fault === 'lacks' ? undefined : blocks[n]?.bytes;
  };
  return { name, asked, fetchBlock, timesAsked: (n) => asked.filter((other) => other === n).length };
}

export const poolOf = (remotes, options = {}, discovery?) =>
  new RemotePool(
    remotes,
    { concurrency: 32, retries: 3, timeoutMs: 15_000, maxBlockBytes: 999, ...options },
    discovery,
  );

/** Runs the fake clock until `work` ends, and checks that it leaves no timer. */
export async function finish(work) {
  const start = performance.now();
  let seconds: number | undefined;
  const result = work.finally(() => {
    seconds = (performance.now() - start) / 1000;
  });
  while (seconds === undefined) await vi.advanceTimersByTimeAsync(100);
  expect(vi.getTimerCount()).toBe(0);
  return { result: await result, seconds };
}

/** Fetches as a build does: the root, and then the rest at once. */
export async function fetchAll(pool, count, attempt = {}) {
  const get = ({ cid }) => pool.fetch(cid, attempt);
  const all = async () => [await get(blocks[0]), ...(await Promise.all(blocks.slice(1, count).map(get)))];
  const { result, seconds } = await finish(all());
  return { failures: result.filter(Array.isArray).map((reasons) => reasons.join('; ')), seconds };
}

export function useFakeClock() {
  beforeEach(() => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    vi.spyOn(Math, 'random').mockImplementation(seeded(1));
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
}
