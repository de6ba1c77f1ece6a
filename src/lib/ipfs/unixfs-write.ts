import * as dagPb from '@ipld/dag-pb';
import { murmur364 } from '@multiformats/murmur3';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { groupBy } from '../support/collections.ts';
import { type Block, DAG_PB, makeBlock, RAW } from './cid.ts';

/** A file or directory as its parent links to it. */
export interface Link {
  cid: string;
  /** Bytes in all of its blocks. */
  size: number;
}

export type PutBlock = (block: Block) => void | Promise<void>;
export type Content = Uint8Array | AsyncIterable<Uint8Array>;

// The `unixfs-v1-2025` profile.
export const CHUNK_BYTES = 2 ** 20;
const MAX_DIRECTORY_BYTES = 2 ** 18;
const FANOUT = 256;

const DIRECTORY = new UnixFS({ type: 'directory' }).marshal();

/** Encodes one file as UnixFS, and gives each of its blocks to `put`. */
export async function importFile(content: Content, put: PutBlock = () => {}): Promise<Link> {
  if (content instanceof Uint8Array && content.length <= CHUNK_BYTES) {
    const block = makeBlock(RAW, content);
    await put(block);
    return { cid: block.cid.toString(), size: content.length };
  }
  const { importByteStream } = await import('ipfs-unixfs-importer');
  const blockstore = {
    async put(cid: CID, bytes: unknown) {
      await put({ cid, bytes: bytes as Uint8Array });
      return cid;
    },
  };
  const chunks = content instanceof Uint8Array ? [content] : content;
  const { cid, size } = await importByteStream(chunks, blockstore, {
    profile: 'unixfs-v1-2025',
    blockWriteConcurrency: 1,
  });
  return { cid: cid.toString(), size: Number(size) };
}

export interface Entry {
  name: string;
  link: Link;
}

function encodeNode(Data: Uint8Array, entries: Entry[], put: (block: Block) => void): Link {
  const Links = entries.map(({ name, link }) => ({ Name: name, Hash: CID.parse(link.cid), Tsize: link.size }));
  const block = makeBlock(DAG_PB, dagPb.encode(Links.length > 1 ? dagPb.prepare({ Data, Links }) : { Data, Links }));
  put(block);
  return { cid: block.cid.toString(), size: entries.reduce((sum, { link }) => sum + link.size, block.bytes.length) };
}

/** Lets a caller skip nodes whose entries it has seen before. */
export type Reuse = (entries: Entry[], make: () => Link) => Link;

const neverReuse: Reuse = (_entries, make) => make();
const ignoreBlock = (): void => {};

/** Where a name goes in a sharded directory, `depth` shards from the top. */
export function slotOf(name: string, depth = 0): number {
  const slot = (murmur364.encode(Buffer.from(name)) as Uint8Array)[depth];
  if (slot === undefined) throw new Error(`Two file names have the same hash: ${name}`);
  return slot;
}

/** What a shard holds for the entries of one slot: the only one itself, or else the link to a shard that `nest` makes. */
function slotEntry(slot: number, entries: Entry[], nest: () => Link): Entry {
  const label = slot.toString(16).toUpperCase().padStart(2, '0');
  const [only] = entries;
  return only && entries.length === 1 ? { name: label + only.name, link: only.link } : { name: label, link: nest() };
}

/** One slot of a directory's top shard. */
export function importSlot(slot: number, entries: Entry[]): Entry {
  return slotEntry(slot, entries, () => encodeShard(entries, 1, ignoreBlock, neverReuse));
}

/** A shard, from what each of its occupied slots holds. */
export function importShard(slots: Entry[], put: (block: Block) => void = ignoreBlock): Link {
  const occupied = new Uint8Array(FANOUT / 8);
  for (const { name } of slots) {
    const slot = Number.parseInt(name.slice(0, 2), 16);
    const byte = occupied.length - 1 - (slot >> 3);
    occupied[byte] = (occupied[byte] ?? 0) | (1 << (slot & 7));
  }
  const shard = new UnixFS({
    type: 'hamt-sharded-directory',
    data: occupied.subarray(occupied.findIndex(Boolean)),
    fanout: BigInt(FANOUT),
    hashType: BigInt(murmur364.code),
  });
  return encodeNode(shard.marshal(), slots, put);
}

function encodeShard(entries: Entry[], depth: number, put: (block: Block) => void, reuse: Reuse): Link {
  const bySlot = groupBy(entries.map((entry) => [slotOf(entry.name, depth), entry]));
  const slots = Array.from(bySlot, ([slot, inSlot]) => {
    const make = (): Link => encodeShard(inSlot, depth + 1, put, reuse);
    return slotEntry(slot, inSlot, depth === 0 ? () => reuse(inSlot, make) : make);
  });
  return importShard(slots, put);
}

function varintBytes(value: number): number {
  return value < 128 ? 1 : 1 + varintBytes(Math.floor(value / 128));
}

const fieldBytes = (length: number): number => 1 + varintBytes(length) + length;

/** What these entries take in a plain directory block, without encoding it. */
export function plainBytes(entries: Entry[]): number {
  const CID_BYTES = 36;
  let total = 0;
  for (const { name, link } of entries) {
    const sizeField = 1 + varintBytes(link.size);
    total += fieldBytes(fieldBytes(CID_BYTES) + fieldBytes(Buffer.byteLength(name)) + sizeField);
  }
  return total;
}

/** Whether a directory is sharded, by the `plainBytes` of its entries. */
export const needsShards = (bytes: number): boolean => fieldBytes(DIRECTORY.length) + bytes > MAX_DIRECTORY_BYTES;

/**
 * One directory, sharded when large, exactly as Kubo writes it. The importer library can only build a whole tree from
 * its bytes; this lets a rebuild encode just the nodes that changed.
 */
export function importDirectory(
  entries: Entry[],
  put: (block: Block) => void = ignoreBlock,
  reuse: Reuse = neverReuse,
): Link {
  return needsShards(plainBytes(entries)) ? encodeShard(entries, 0, put, reuse) : encodeNode(DIRECTORY, entries, put);
}
