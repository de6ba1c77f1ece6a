import { POSTS_PER_GROUP } from '../config/group-sizes.ts';
import { fingerprint } from '../support/hash.ts';
import type { Cache } from './cache.ts';

export interface MemoStore {
  cache: Cache;
  name: string;
}

/** The lines of a group's cache entry, each parsed only when it is needed. */
const LINE = { digest: 0, results: 1, keys: 2 };

const digestOf = (keys: string[]): string => fingerprint(keys.join());

function groupOf<T>(items: T[], group: number): T[] {
  return items.slice(group * POSTS_PER_GROUP, (group + 1) * POSTS_PER_GROUP);
}

/**
 * A result for each item of a list that grows at its end, cached in groups. A group with the same keys as last time is
 * taken whole. Only the items of other groups are looked up by key, and only those groups are saved again.
 */
export class MemoList<T> {
  readonly #keys: string[];
  readonly #store: MemoStore | undefined;
  readonly #results: (T | null)[] = [];
  readonly #changedGroups = new Set<number>();

  constructor(keys: string[], store?: MemoStore, { empty = false } = {}) {
    this.#keys = keys;
    this.#store = store;
    if (store && !empty) this.#load(store);
    else for (const _key of keys) this.#results.push(null);
  }

  get(index: number): T | undefined {
    return this.#results[index] ?? undefined;
  }

  set(index: number, result: T): void {
    this.#results[index] = result;
    this.#changedGroups.add(Math.floor(index / POSTS_PER_GROUP));
  }

  save(): void {
    for (const group of this.#changedGroups) {
      const keys = groupOf(this.#keys, group);
      this.#store?.cache.writeJson(`${this.#store.name}:${group}`, digestOf(keys), groupOf(this.#results, group), keys);
    }
    this.#changedGroups.clear();
  }

  #load({ cache, name }: MemoStore): void {
    const displaced = new Map<string, T | null>();
    const toLookUp: number[] = [];
    // On past the end of the list, as it may have been longer.
    for (let group = 0; ; group++) {
      const keys = groupOf(this.#keys, group);
      const parseLine = cache.openJson(`${name}:${group}`);
      const stored = parseLine?.<(T | null)[]>(LINE.results) ?? [];
      if (keys.length === 0 && stored.length === 0) break;
      if (parseLine?.(LINE.digest) === digestOf(keys)) {
        this.#results.push(...stored);
        continue;
      }
      this.#changedGroups.add(group);
      for (const [at, key] of parseLine?.<string[]>(LINE.keys).entries() ?? []) displaced.set(key, stored[at] ?? null);
      for (const _key of keys) {
        toLookUp.push(this.#results.length);
        this.#results.push(null);
      }
    }
    for (const index of toLookUp) this.#results[index] = displaced.get(this.#keys[index] as string) ?? null;
  }
}
