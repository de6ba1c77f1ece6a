import type { ArchiveWriter } from '../../archive/writer.ts';
import { keyOf } from '../../ipfs/cid.ts';
import type { Cache } from '../../storage/cache.ts';
import { stageKey } from '../../storage/cache.ts';
import { Store } from '../../storage/store.ts';
import { fingerprint } from '../../support/hash.ts';

/** What some work put into the archive. */
export interface Written {
  files: string[];
  /** Each block's key in the cache, and its stamp there. */
  blocks: { key: string; stamp: string | undefined }[];
}

/** The key under which a store keeps its context. No file has this name. */
const CONTEXT = '';

/** What earlier runs made of each file of a folder, so that this one need only work on what has changed. */
export class PackRecord {
  /** The file that each post and attachment was made from, by its CID. Of files that are alike, the first. */
  readonly sources = new Map<string, string>();
  readonly #place: { cache: Cache; source: string } | undefined;
  readonly #stores: Store[] = [];

  /** `cache` must be where the archive's blocks go. With none, nothing is remembered. */
  constructor(place?: { cache: Cache; source: string }) {
    this.#place = place;
  }

  /**
   * Entries by file. `context` is all that they depend on and do not check for themselves. It is no part of the name,
   * so that another context's entries replace these, and each edit of a blog's settings leaves nothing behind.
   */
  open<T>(stage: string, context: unknown): Store<T> {
    const place = this.#place;
    const store = new Store(place && { cache: place.cache, name: stageKey(stage, place.source) });
    const contextKey = fingerprint([context]);
    if (store.get(CONTEXT) !== contextKey) {
      store.clear();
      store.set(CONTEXT, contextKey);
    }
    this.#stores.push(store);
    return store as Store<T>;
  }

  /** Runs `work`, and notes what it writes with the writer that it is given. */
  async capture<T>(
    writer: ArchiveWriter,
    work: (own: ArchiveWriter) => Promise<T>,
  ): Promise<{ result: T; written: Written }> {
    const keys = new Set<string>();
    const own = writer.branch(({ cid }) => void keys.add(keyOf(cid)));
    const result = await work(own);
    const blocks = [...keys].map((key) => ({ key, stamp: this.#place?.cache.stampOf(key) }));
    return { result, written: { files: [...own.files], blocks } };
  }

  /** Counts what was written for `file`, in this run or an earlier one, as a part of the archive. */
  include(writer: ArchiveWriter, file: string, { files }: Written): void {
    for (const cid of files) {
      writer.files.add(cid);
      if (!this.sources.has(cid)) this.sources.set(cid, file);
    }
  }

  /** Whether no block of an earlier run's output has since been evicted or written over. */
  isIntact({ blocks }: Written): boolean {
    return blocks.every(({ key, stamp }) => stamp !== undefined && stamp === this.#place?.cache.stampOf(key));
  }

  save(): void {
    for (const store of this.#stores) store.save();
  }
}
