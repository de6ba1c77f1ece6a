import * as dagPb from '@ipld/dag-pb';
import { murmur364 } from '@multiformats/murmur3';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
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

interface Entry {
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

function encodeShard(
  entries: (Entry & { hash: Uint8Array })[],
  depth: number,
  put: (block: Block) => void,
  reuse: Reuse,
): Link {
  const buckets = new Map<number, typeof entries>();
  for (const entry of entries) {
    const slot = entry.hash[depth];
    if (slot === undefined) throw new Error(`Two file names have the same hash: ${entry.name}`);
    const bucket = buckets.get(slot);
    if (bucket) bucket.push(entry);
    else buckets.set(slot, [entry]);
  }
  const occupied = new Uint8Array(FANOUT / 8);
  const links = [...buckets].map(([slot, bucket]): Entry => {
    const byte = occupied.length - 1 - (slot >> 3);
    occupied[byte] = (occupied[byte] ?? 0) | (1 << (slot & 7));
    const label = slot.toString(16).toUpperCase().padStart(2, '0');
    const [only] = bucket;
    if (only && bucket.length === 1) return { name: label + only.name, link: only.link };
    const make = (): Link => encodeShard(bucket, depth + 1, put, reuse);
    return { name: label, link: depth === 0 ? reuse(bucket, make) : make() };
  });
  const data = occupied.subarray(occupied.findIndex(Boolean));
  const shard = new UnixFS({
    type: 'hamt-sharded-directory',
    data,
    fanout: BigInt(FANOUT),
    hashType: BigInt(murmur364.code),
  });
  return encodeNode(shard.marshal(), links, put);
}

function varintBytes(value: number): number {
  return value < 128 ? 1 : 1 + varintBytes(Math.floor(value / 128));
}

/** The size of a plain directory block, without encoding it. */
function plainBytes(entries: Entry[]): number {
  const field = (length: number): number => 1 + varintBytes(length) + length;
  const CID_BYTES = 36;
  let total = field(DIRECTORY.length);
  for (const { name, link } of entries) {
    const sizeField = 1 + varintBytes(link.size);
    total += field(field(CID_BYTES) + field(Buffer.byteLength(name)) + sizeField);
  }
  return total;
}

/**
 * One directory, sharded when large, exactly as Kubo writes it. The importer library can only build a whole tree from
 * its bytes; this lets a rebuild encode just the nodes that changed.
 */
export function importDirectory(
  entries: Entry[],
  put: (block: Block) => void = () => {},
  reuse: Reuse = (_entries, make) => make(),
): Link {
  if (plainBytes(entries) <= MAX_DIRECTORY_BYTES) return encodeNode(DIRECTORY, entries, put);
  const hashed = entries.map((entry) => ({ ...entry, hash: murmur364.encode(Buffer.from(entry.name)) as Uint8Array }));
  return encodeShard(hashed, 0, put, reuse);
}
