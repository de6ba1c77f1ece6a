import type { Cache } from '../../storage/cache.ts';

/** An edit rewrites only the part that its file is in. */
const PARTS = 32;

interface StoredPart<T> {
  context: string;
  files: string[];
  entries: T[];
}

interface Part<T> {
  earlier: Map<string, T>;
  kept: Map<string, T>;
}

function partNumber(file: string): number {
  let sum = 0;
  for (let at = 0; at < file.length; at++) sum = (sum * 31 + file.charCodeAt(at)) % 65_521;
  return sum % PARTS;
}

function isSame<T>({ earlier, kept }: Part<T>): boolean {
  if (earlier.size !== kept.size) return false;
  for (const [file, entry] of kept) if (earlier.get(file) !== entry) return false;
  return true;
}

export interface TablePlace {
  cache: Cache;
  name: string;
  /** Stands for whatever all entries depend on. Those of another context are not seen. */
  context: string;
}

/** One entry for each file, from one run to the next. Entries are never altered, and one that is not kept is dropped. */
export class Table<T> {
  readonly #place: TablePlace | undefined;
  readonly #parts = new Map<number, Part<T>>();

  /** With no place, it is empty and is not saved. */
  constructor(place?: TablePlace) {
    this.#place = place;
  }

  #load(number: number): Map<string, T> {
    const stored = this.#place?.cache.readJson<StoredPart<T>>(`${this.#place.name}:${number}`);
    if (!stored || stored.context !== this.#place?.context) return new Map();
    return new Map(stored.files.map((file, index) => [file, stored.entries[index] as T]));
  }

  #partOf(file: string): Part<T> {
    const number = partNumber(file);
    const part = this.#parts.get(number) ?? { earlier: this.#load(number), kept: new Map() };
    this.#parts.set(number, part);
    return part;
  }

  earlier(file: string): T | undefined {
    return this.#partOf(file).earlier.get(file);
  }

  keep(file: string, entry: T): void {
    this.#partOf(file).kept.set(file, entry);
  }

  save(): void {
    if (!this.#place) return;
    const { cache, name, context } = this.#place;
    for (const [number, part] of this.#parts) {
      if (isSame(part)) continue;
      const stored: StoredPart<T> = { context, files: [...part.kept.keys()], entries: [...part.kept.values()] };
      cache.writeJson(`${name}:${number}`, stored);
    }
  }
}
