import { randomBytes } from 'node:crypto';
import { StaleCacheError } from '../support/errors.ts';
import { bucketOf } from '../support/hash.ts';
import type { Cache } from './cache.ts';

export interface StoreOptions {
  cache: Cache;
  name: string;
  /** How many files its entries are spread over. With more, a change rewrites less, and a full reading costs more. */
  parts?: number;
  /** For entries that make sense only together: none expires, and a lost part is an error instead of a miss. */
  mustBeWhole?: boolean;
}

/** The edition of each part, by its number. It is written last, so the parts of two runs are never mixed. */
type Index = Record<number, string>;

interface SavedPart<T> {
  edition: string;
  entries: [string, T][];
}

interface Part<T> {
  entries: Map<string, T>;
  usedKeys: Set<string>;
  hasChanged: boolean;
}

const DEFAULT_PARTS = 32;
/** When a part is saved, the entries that this run did not use go, once they outnumber the others by this many. */
const UNUSED_PER_PART = 256;

/** A map that is kept in the cache. Only the parts that are asked for are read, and only those that changed are written. */
export class Store<T = unknown> {
  readonly #options: StoreOptions | undefined;
  readonly #parts = new Map<number, Part<T>>();
  #index: Index | undefined;
  #wasCleared = false;

  /** With no options it lasts for one run. */
  constructor(options?: StoreOptions) {
    this.#options = options;
    this.#index = options?.cache.readJson(options.name);
  }

  get<Value extends T = T>(key: string): Value | undefined {
    return this.#partFor(key).entries.get(key) as Value | undefined;
  }

  /** The value is kept as it is at the time of `save`. */
  set(key: string, value: T): void {
    const part = this.#partFor(key);
    part.entries.set(key, value);
    part.hasChanged = true;
  }

  delete(key: string): void {
    const part = this.#partFor(key);
    if (part.entries.delete(key)) part.hasChanged = true;
  }

  clear(): void {
    this.#index = undefined;
    this.#parts.clear();
    this.#wasCleared = true;
  }

  /** Reads every part. False if the cache has lost any, or if nothing was saved. */
  isWhole(): boolean {
    return this.#index !== undefined && Object.keys(this.#index).every((number) => this.#read(Number(number)));
  }

  save(): void {
    const changed = [...this.#parts].filter(([, part]) => part.hasChanged);
    if (!this.#options || (changed.length === 0 && !this.#wasCleared)) return;
    const { cache, name, mustBeWhole } = this.#options;
    const edition = randomBytes(6).toString('hex');
    this.#index ??= {};
    for (const [number, part] of changed) {
      const expires = !mustBeWhole && part.entries.size > 2 * part.usedKeys.size + UNUSED_PER_PART;
      const entries = [...part.entries].filter(([key]) => !expires || part.usedKeys.has(key));
      cache.writeJson(`${name}:${number}`, { edition, entries } satisfies SavedPart<T>);
      this.#index[number] = edition;
      part.hasChanged = false;
    }
    cache.writeJson(name, this.#index);
    this.#wasCleared = false;
  }

  #partFor(key: string): Part<T> {
    const number = bucketOf(key, this.#options?.parts ?? DEFAULT_PARTS);
    const found = this.#read(number);
    if (!found && this.#options?.mustBeWhole) throw new StaleCacheError('The cache was pruned while it was in use.');
    const part = found ?? this.#hold(number, []);
    part.usedKeys.add(key);
    return part;
  }

  /** Gives nothing where the part was saved, and the cache no longer has that edition of it. */
  #read(number: number): Part<T> | undefined {
    const held = this.#parts.get(number);
    const edition = this.#index?.[number];
    if (held || !edition) return held ?? this.#hold(number, []);
    const saved = this.#options?.cache.readJson<SavedPart<T>>(`${this.#options.name}:${number}`);
    return saved?.edition === edition ? this.#hold(number, saved.entries) : undefined;
  }

  #hold(number: number, entries: SavedPart<T>['entries']): Part<T> {
    const part = { entries: new Map(entries), usedKeys: new Set<string>(), hasChanged: false };
    this.#parts.set(number, part);
    return part;
  }
}
