import * as dagCbor from '@ipld/dag-cbor';
import { CID } from 'multiformats/cid';
import * as z from 'zod';
import type { GetBlock } from '../ipfs/block-store.ts';
import { type Block, DAG_CBOR, makeBlock } from '../ipfs/cid.ts';
import { pinpressError } from '../support/errors.ts';
import { orNothing } from '../support/or-nothing.ts';

const FORMAT = 1;
const FILES_PER_GROUP = 1024;

/** An archive's links are strings in JSON, which pin nothing. A bundle links to all of its files for real. */
export interface Bundle {
  root: string;
  /** The root of each followed user whose content is included. */
  follows: Record<string, string>;
}

const headerSchema = z.object({ pinpress: z.literal('archive'), format: z.int() });
const link = z.custom<CID>((value) => CID.asCID(value) !== null).transform(String);
const bundleSchema = z.object({ root: link, follows: z.record(z.string(), link) });

/** The bundle's blocks, its root first. Files are grouped by hash, so that a new post changes one group. */
export function writeBundle({ root, follows }: Bundle, files: Iterable<string>): [Block, ...Block[]] {
  const cids = [...new Set(files)].sort().map((file) => CID.parse(file));
  // A power of two, so that the grouping changes only when the archive has doubled.
  const groupCount = 2 ** Math.ceil(Math.log2(Math.max(cids.length / FILES_PER_GROUP, 1)));
  const groups = Array.from({ length: groupCount }, (): CID[] => []);
  for (const cid of cids) {
    const [high = 0, low = 0] = cid.multihash.digest;
    groups[(high * 256 + low) % groups.length]?.push(cid);
  }
  const lists = groups.map((group) => makeBlock(DAG_CBOR, dagCbor.encode(group)));
  const roots = Object.fromEntries(Object.entries(follows).map(([id, cid]) => [id, CID.parse(cid)]));
  const top = {
    pinpress: 'archive',
    format: FORMAT,
    root: CID.parse(root),
    follows: roots,
    files: lists.map(({ cid }) => cid),
  };
  return [makeBlock(DAG_CBOR, dagCbor.encode(top)), ...lists];
}

/** Reads the root of a backup. Gives nothing where `cid` is not one. */
export async function readBundle(get: GetBlock, cid: CID): Promise<Bundle | undefined> {
  if (cid.code !== DAG_CBOR) return undefined;
  const bytes = await get(cid);
  const value = orNothing(() => dagCbor.decode(bytes));
  const format = headerSchema.safeParse(value).data?.format ?? 0;
  if (format > FORMAT)
    throw pinpressError(
      'later-format',
      `${cid} is a backup in format ${format}, and this pinpress reads format ${FORMAT}.`,
      'Upgrade pinpress.',
      { file: String(cid) },
    );
  return format === FORMAT ? bundleSchema.safeParse(value).data : undefined;
}
