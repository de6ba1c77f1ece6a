import { bucketOf } from '../support/hash.ts';
import type { Shelf } from './shelf.ts';

const BUCKETS = 256;

/** A map on a shelf. Only the buckets that are asked for are parsed, and only those that changed are saved. */
export class Table<T> {
  readonly #shelf: Shelf;
  readonly #name: string;
  readonly #buckets = new Map<number, Map<string, T>>();
  readonly #changed = new Set<number>();

  constructor(shelf: Shelf, name: string) {
    this.#shelf = shelf;
    this.#name = name;
  }

  get(key: string): T | undefined {
    return this.#bucket(bucketOf(key, BUCKETS)).get(key);
  }

  /** The value is stored as it is at the time of `save`. */
  set(key: string, value: T): void {
    this.#bucketToChange(key).set(key, value);
  }

  delete(key: string): void {
    this.#bucketToChange(key).delete(key);
  }

  save(): void {
    for (const index of this.#changed) this.#shelf.write(`${this.#name}:${index}`, [...this.#bucket(index)]);
    this.#changed.clear();
  }

  #bucket(index: number): Map<string, T> {
    const bucket = this.#buckets.get(index) ?? new Map(this.#shelf.read<[string, T][]>(`${this.#name}:${index}`));
    this.#buckets.set(index, bucket);
    return bucket;
  }

  #bucketToChange(key: string): Map<string, T> {
    const index = bucketOf(key, BUCKETS);
    this.#changed.add(index);
    return this.#bucket(index);
  }
}
