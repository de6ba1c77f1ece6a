import type { Block } from '../ipfs/cid.ts';
import { type Content, importFile, type PutBlock } from '../ipfs/unixfs-write.ts';
import { groupBy } from '../support/collections.ts';

export interface ListEntry {
  type: string;
  cid?: string;
  /** In milliseconds, as the client writes it. */
  timestamp?: number | undefined;
  [field: string]: unknown;
}

export interface MarkValue {
  like?: boolean;
  comments?: ListEntry[];
}

/** Whether `entry` is the newest of a fold that has `length` entries with it. */
export type EndsFold = (entry: ListEntry, length: number) => boolean;

/** The client folds all of its unfolded entries once there are this many. */
export const FOLD_SIZE = 1024;
const SHARD_SIZE = 1000;

/** Writes an archive bottom up, in the shapes that the People Post client reads. Each method gives a CID. */
export class ArchiveWriter {
  /** Every file of the archive. */
  readonly files = new Set<string>();
  readonly #put: PutBlock;
  #trunk: ArchiveWriter | undefined;

  constructor(put: PutBlock) {
    this.#put = put;
  }

  /** A writer into the same archive, whose `files` are only its own, and which shows each of its blocks to `onBlock`. */
  branch(onBlock: (block: Block) => void): ArchiveWriter {
    const branch = new ArchiveWriter((block) => {
      onBlock(block);
      return this.#put(block);
    });
    branch.#trunk = this;
    return branch;
  }

  #add(file: string): void {
    this.files.add(file);
    if (this.#trunk) this.#trunk.#add(file);
  }

  async file(content: Content): Promise<string> {
    const { cid } = await importFile(content, this.#put);
    this.#add(cid);
    return cid;
  }

  json(value: unknown): Promise<string> {
    return this.file(Buffer.from(JSON.stringify(value)));
  }

  /** Takes entries newest first. Folds are cut from the oldest, so a new entry changes none of them. */
  async list(
    wrapper: 'posts' | 'idols',
    entries: ListEntry[],
    endsFold: EndsFold = (_entry, length) => length === FOLD_SIZE,
  ): Promise<string> {
    const folds: ListEntry[] = [];
    let items: ListEntry[] = [];
    for (const entry of entries.toReversed()) {
      items.push(entry);
      if (!endsFold(entry, items.length)) continue;
      folds.push({ type: '_IDX', cid: await this.json({ items: items.reverse() }), timestamp: entry.timestamp });
      items = [];
    }
    return this.json({ [wrapper]: [...folds, ...items].reverse() });
  }

  /** Splits on the next two characters of the key for as long as a map has more than `shardSize` keys. */
  async marks(marks: [item: string, mark: MarkValue][], shardSize = SHARD_SIZE, depth = 0): Promise<string> {
    if (marks.length <= shardSize) return this.json({ marks: Object.fromEntries(marks) });
    const prefixOf = (item: string): string => item.slice(depth * 2, depth * 2 + 2);
    const isTooShort = ([item]: (typeof marks)[number]): boolean => prefixOf(item).length < 2;
    const map: Record<string, MarkValue | string> = Object.fromEntries(marks.filter(isTooShort));
    const shards = groupBy(marks.filter((pair) => !isTooShort(pair)).map((pair) => [prefixOf(pair[0]), pair]));
    for (const [prefix, shard] of shards) map[prefix] = await this.marks(shard, shardSize, depth + 1);
    return this.json({ marks: map });
  }

  root(fields: {
    profile: object;
    posts?: string;
    idols?: string;
    marks?: string;
    uuid?: string;
    edition?: number;
    site?: object;
  }): Promise<string> {
    const { profile, posts = null, idols = null, marks = null, ...identity } = fields;
    return this.json({ version: '1.0', ...identity, profile, posts, idols, marks });
  }
}
