import { MemoList, type MemoStore } from './memo-list.ts';

/** Entries that a run did not ask for are kept until they outnumber those it did by this many. */
const SLACK = 2000;
/** New entries go to a small second file until there are this many, so that one does not rewrite ten thousand. */
const MAX_RECENT = 500;

type Pairs = [string, unknown][];

/** A memoisation table: many small results, loaded and saved together. Without a cache it lasts for one run. */
export class Memo {
  readonly #store: MemoStore | undefined;
  readonly #main: Map<string, unknown>;
  readonly #recent: Map<string, unknown>;
  readonly #used = new Set<string>();
  readonly #lists: MemoList<unknown>[] = [];
  readonly #isEmpty: boolean;
  #hasChanged = false;

  constructor(store?: MemoStore, { empty = false } = {}) {
    const load = (part: string): Pairs => (empty ? [] : (store?.cache.readJson<Pairs>(`${store.name}:${part}`) ?? []));
    this.#store = store;
    this.#isEmpty = empty;
    this.#main = new Map(load('main'));
    this.#recent = new Map(load('recent'));
  }

  get<T>(key: string): T | undefined {
    this.#used.add(key);
    return (this.#recent.get(key) ?? this.#main.get(key)) as T | undefined;
  }

  set(key: string, value: unknown): void {
    this.#used.add(key);
    this.#recent.set(key, value);
    this.#hasChanged = true;
  }

  /** The results for a long list of keys, which are kept apart from the table, and saved with it. */
  list<T>(name: string, keys: string[]): MemoList<T> {
    const store = this.#store && { ...this.#store, name: `${this.#store.name}:list:${name}` };
    const list = new MemoList<T>(keys, store, { empty: this.#isEmpty });
    this.#lists.push(list);
    return list;
  }

  save(): void {
    for (const list of this.#lists) list.save();
    if (!this.#store || !this.#hasChanged) return;
    const { cache, name } = this.#store;
    if (this.#recent.size <= MAX_RECENT && this.#main.size > 0) {
      cache.writeJson(`${name}:recent`, [...this.#recent]);
      return;
    }
    const all = [...new Map([...this.#main, ...this.#recent])];
    const isMostlyUnused = all.length > this.#used.size * 2 + SLACK;
    cache.writeJson(`${name}:main`, isMostlyUnused ? all.filter(([key]) => this.#used.has(key)) : all);
    cache.writeJson(`${name}:recent`, []);
  }
}
