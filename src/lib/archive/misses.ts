import type { Cache } from '../storage/cache.ts';

const FIRST_WAIT_MS = 3_600_000;
const LONGEST_WAIT_MS = 7 * 24 * FIRST_WAIT_MS;

type Miss = [retryAt: number, tries: number];

/** Optional content that the network lacked, and when to ask again. Kept per set of sources. */
export class Misses {
  readonly #cache: Cache;
  readonly #name: string | undefined;
  #loaded: Map<string, Miss> | undefined;
  #changed = false;

  constructor(cache: Cache, networkKey: string | undefined) {
    this.#cache = cache;
    this.#name = networkKey && `misses:${networkKey}`;
  }

  get #misses(): Map<string, Miss> {
    this.#loaded ??= new Map(this.#name ? this.#cache.readJson<[string, Miss][]>(this.#name) : []);
    return this.#loaded;
  }

  /** Never, where there is no network to ask. */
  retryAt(cid: string): number {
    return this.#name ? (this.#misses.get(cid)?.[0] ?? 0) : Number.MAX_SAFE_INTEGER;
  }

  tries(cid: string): number {
    return this.#misses.get(cid)?.[1] ?? 0;
  }

  /** `asked` is false where time ran out before this CID's turn. */
  note(cid: string, asked: boolean): void {
    const tries = this.tries(cid);
    this.#misses.set(cid, [Date.now() + Math.min(FIRST_WAIT_MS * 2 ** tries, LONGEST_WAIT_MS), tries + Number(asked)]);
    this.#changed = true;
  }

  forget(cid: string): void {
    if (this.#misses.delete(cid)) this.#changed = true;
  }

  save(): void {
    if (!this.#name || !this.#changed) return;
    const live = [...this.#misses].filter(([, [retryAt]]) => retryAt > Date.now() - LONGEST_WAIT_MS);
    this.#cache.writeJson(this.#name, live);
  }
}
