import type { ArchiveWriter } from '../../archive/writer.ts';
import { CODE_KEY } from '../../config/installation.ts';
import { keyOf } from '../../ipfs/cid.ts';
import type { Cache } from '../../storage/cache.ts';
import { fingerprint } from '../../support/hash.ts';
import { Table } from './table.ts';

/** What some work put into the archive. */
export interface Written {
  files: string[];
  /** Each block's key in the cache, and its stamp there. */
  blocks: { key: string; stamp: string | undefined }[];
}

/** What the last run made of each file of a folder, so that this one need only work on what has changed. */
export class PackRecord {
  readonly #cache: Cache | undefined;
  readonly #source: string | undefined;
  readonly #tables: Table<unknown>[] = [];

  /** `cache` must be where the archive's blocks go. With none, nothing is remembered. */
  constructor(place?: { cache: Cache; source: string }) {
    this.#cache = place?.cache;
    this.#source = place?.source;
  }

  /** `context` is all that the entries depend on and do not check for themselves. */
  table<T>(kind: string, context: unknown): Table<T> {
    const cache = this.#cache;
    const name = `pack:${CODE_KEY}:${kind}:${this.#source}`;
    // Time zones and Unicode's tables come with Node.
    const table = new Table<T>(cache && { cache, name, context: fingerprint([process.version, context]) });
    this.#tables.push(table);
    return table;
  }

  /** Runs `work`, and notes what it writes with the writer that it is given. */
  async capture<T>(
    writer: ArchiveWriter,
    work: (own: ArchiveWriter) => Promise<T>,
  ): Promise<{ result: T; written: Written }> {
    const keys = new Set<string>();
    const own = writer.branch(({ cid }) => void keys.add(keyOf(cid)));
    const result = await work(own);
    const blocks = [...keys].map((key) => ({ key, stamp: this.#cache?.stampOf(key) }));
    return { result, written: { files: [...own.files], blocks } };
  }

  /** Whether no block of an earlier run's output has since been evicted or written over. */
  isIntact({ blocks }: Written): boolean {
    return blocks.every(({ key, stamp }) => stamp !== undefined && stamp === this.#cache?.stampOf(key));
  }

  save(): void {
    for (const table of this.#tables) table.save();
  }
}
