import type { Cache } from '../storage/cache.ts';

const FIRST_WAIT_MS = 3_600_000;
const LONGEST_WAIT_MS = 7 * 24 * FIRST_WAIT_MS;

interface Miss {
  retryAt: number;
  tries: number;
}

/** Remembers which optional files the network lacked, and when to ask again. Kept for each set of sources. */
export class Misses {
  readonly #cache: Cache;
  /** None where there is no network to ask. */
  readonly #cacheName: string | undefined;
  #loaded: Map<string, Miss> | undefined;
  #hasChanged = false;

  constructor(cache: Cache, networkKey: string | undefined) {
    this.#cache = cache;
    this.#cacheName = networkKey && `missed:${networkKey}`;
  }

  get #misses(): Map<string, Miss> {
    this.#loaded ??= new Map(this.#cacheName ? this.#cache.readJson<[string, Miss][]>(this.#cacheName) : []);
    return this.#loaded;
  }

  /** Never, where there is no network to ask. */
  retryAt(cid: string): number {
    if (!this.#cacheName) return Number.MAX_SAFE_INTEGER;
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
    this.#hasChanged = true;
  }

  forget(cid: string): void {
    if (this.#misses.delete(cid)) this.#hasChanged = true;
  }

  save(): void {
    if (!this.#cacheName || !this.#hasChanged) return;
    const recent = [...this.#misses].filter(([, { retryAt }]) => retryAt > Date.now() - LONGEST_WAIT_MS);
    this.#cache.writeJson(this.#cacheName, recent);
  }
}
