import { randomBytes } from 'node:crypto';
import { StaleMemoError } from '../support/errors.ts';
import type { Cache } from './cache.ts';

/** The edition of each part, by the part's name. Whoever keeps this can open the shelf again. */
export type Editions = Record<string, string>;

type ParseLine = ReturnType<Cache['openJson']>;

const LINE = { edition: 0, value: 1 };

/** One large value, cached in parts that are read and written singly. Parts of different builds are never mixed. */
export class Shelf {
  readonly name: string;
  readonly #cache: Cache;
  readonly #editions: Map<string, string>;
  /** The parts that `isWhole` checked, until they are read. */
  readonly #checked = new Map<string, ParseLine>();
  readonly #edition = randomBytes(6).toString('hex');

  constructor(cache: Cache, name: string, editions: Editions = {}) {
    this.name = name;
    this.#cache = cache;
    this.#editions = new Map(Object.entries(editions));
  }

  get editions(): Editions {
    return Object.fromEntries(this.#editions);
  }

  /** False if the cache has lost any part. */
  isWhole(): boolean {
    for (const part of this.#editions.keys()) this.#checked.set(part, this.#open(part));
    return [...this.#checked.values()].every(Boolean);
  }

  /** Nothing for a part that was never written. */
  read<T>(part: string): T | undefined {
    if (!this.#editions.has(part)) return undefined;
    const parseLine = this.#checked.get(part) ?? this.#open(part);
    this.#checked.delete(part);
    if (!parseLine) throw new StaleMemoError('The cache was pruned while it was in use. Run the command again.');
    return parseLine<T>(LINE.value);
  }

  write(part: string, value: unknown): void {
    this.#cache.writeJson(`${this.name}:${part}`, this.#edition, value);
    this.#editions.set(part, this.#edition);
    this.#checked.delete(part);
  }

  drop(part: string): void {
    this.#editions.delete(part);
  }

  #open(part: string): ParseLine {
    const parseLine = this.#cache.openJson(`${this.name}:${part}`);
    return parseLine?.(LINE.edition) === this.#editions.get(part) ? parseLine : undefined;
  }
}
