import type { Cache } from '../storage/cache.ts';
import { Store } from '../storage/store.ts';

const FIRST_WAIT_MS = 3_600_000;
const LONGEST_WAIT_MS = 7 * 24 * FIRST_WAIT_MS;

interface Miss {
  retryAt: number;
  tries: number;
}

/** Remembers which optional files the network lacked, and when to ask again. Kept for each set of sources. */
export class Misses {
  readonly #misses: Store<Miss>;
  readonly #hasNetwork: boolean;

  constructor(cache: Cache, networkKey: string | undefined) {
    this.#misses = new Store(networkKey ? { cache, name: `misses:${networkKey}` } : undefined);
    this.#hasNetwork = Boolean(networkKey);
  }

  /** Never, where there is no network to ask. */
  retryAt(cid: string): number {
    if (!this.#hasNetwork) return Number.MAX_SAFE_INTEGER;
    return this.#misses.get(cid)?.retryAt ?? 0;
  }

  tries(cid: string): number {
    return this.#misses.get(cid)?.tries ?? 0;
  }

  /** `wasAsked` is false where time ran out before this CID's turn. */
  record(cid: string, wasAsked: boolean): void {
    const tries = this.tries(cid);
    const waitMs = Math.min(FIRST_WAIT_MS * 2 ** tries, LONGEST_WAIT_MS);
    this.#misses.set(cid, { retryAt: Date.now() + waitMs, tries: wasAsked ? tries + 1 : tries });
  }

  forget(cid: string): void {
    this.#misses.delete(cid);
  }

  save(): void {
    this.#misses.save();
  }
}
