import * as dagCbor from '@ipld/dag-cbor';
import * as dagPb from '@ipld/dag-pb';
import { createUnsafe } from 'multiformats/block';
import { CID } from 'multiformats/cid';
import { mapAhead } from '../support/concurrency.ts';
import type { GetBlock } from './block-store.ts';
import { type Block, DAG_CBOR, DAG_PB, IDENTITY, RAW } from './cid.ts';

const READ_AHEAD = 8;

/** A whole graph of blocks that can be sent somewhere. */
export interface Dag {
  root: CID;
  /** Each block once, in an order that depends on the content alone. What the receiver `hasWhole` is not read. */
  blocks(hasWhole?: (cid: string) => boolean): AsyncIterable<Block>;
  /** CIDs of graphs inside this one, enough of them that `blocks` can pass over whatever a later version shares. */
  parts(): Promise<string[]>;
}

function linksOf({ cid, bytes }: Block): CID[] {
  if (cid.code === DAG_PB) return dagPb.decode(bytes).Links.map(({ Hash }) => Hash);
  if (cid.code !== DAG_CBOR) return [];
  return [...createUnsafe({ cid, bytes, codec: dagCbor }).links()].map(([, link]) => link as CID);
}

/** Every block that `root` reaches, parents first. */
export async function* walkDag(
  get: GetBlock,
  root: CID,
  hasWhole: (cid: string) => boolean = () => false,
): AsyncGenerator<Block> {
  const seen = new Set<string>();
  const isNeeded = (cid: CID): boolean => {
    const text = cid.toString();
    if (seen.has(text)) return false;
    seen.add(text);
    return !hasWhole(text);
  };
  const load = async (cid: CID): Promise<Block> => ({ cid, bytes: await get(cid) });
  // A stack rather than recursion, since the graph may be as deep as its author likes.
  const stack = [[root]];
  for (let cids = stack.pop(); cids; cids = stack.pop()) {
    const below: CID[][] = [];
    for await (const block of mapAhead(cids.filter(isNeeded), READ_AHEAD, load)) {
      if (block.cid.multihash.code !== IDENTITY) yield block;
      const links = linksOf(block);
      if (links.length > 0) below.push(links);
    }
    for (const links of below.reverse()) stack.push(links);
  }
}

/** The graph under `root`, all of whose blocks `get` can supply. */
export function storedDag(get: GetBlock, root: CID): Dag {
  return {
    root,
    blocks: (hasWhole) => walkDag(get, root, hasWhole),
    async parts() {
      const parts = new Set([root.toString()]);
      // A raw block has no links, so it need not be read.
      for await (const block of walkDag(get, root, (cid) => CID.parse(cid).code === RAW))
        for (const link of linksOf(block)) parts.add(link.toString());
      return [...parts];
    },
  };
}
