import fs from 'node:fs';
import path from 'node:path';
import { CID } from 'multiformats/cid';
import { type Block, makeBlock, RAW } from '../ipfs/cid.ts';
import type { Dag } from '../ipfs/dag.ts';
import { importTree } from '../ipfs/unixfs-tree.ts';
import { CHUNK_BYTES, importFile, type Link } from '../ipfs/unixfs-write.ts';
import { yieldToEventLoop } from '../support/concurrency.ts';
import { pinpressError } from '../support/errors.ts';

export interface SiteOnDisk {
  dir: string;
  cid: string;
  links(): Map<string, Link>;
  nodes(): Map<string, Link>;
}

const chunksOf = (file: string): AsyncIterable<Buffer> => fs.createReadStream(file, { highWaterMark: CHUNK_BYTES });

async function* fileBlocks(file: string, link: Link): AsyncGenerator<Block> {
  const isLarge = link.size > CHUNK_BYTES;
  const kept: Block[] = [];
  const keep = (block: Block): void => {
    if (!isLarge || block.cid.code !== RAW) kept.push(block);
  };
  const { cid } = await importFile(isLarge ? chunksOf(file) : fs.readFileSync(file), keep);
  if (cid !== link.cid)
    throw pinpressError('site-changed', `${file} changed after the build.`, 'Run the command again.', { file });
  yield* kept.reverse();
  // Read a second time, so that a large file is never held whole.
  if (isLarge) for await (const chunk of chunksOf(file)) yield makeBlock(RAW, chunk);
}

/** The site's blocks, made from its files as they are asked for: folders from the top down, then files by path. */
export function siteDag(site: SiteOnDisk): Dag {
  return {
    root: CID.parse(site.cid),
    async parts() {
      const links = site.links();
      const parts = new Set([...links.values()].map(({ cid }) => cid));
      // Made again, as the site does not list the inner blocks of a folder that is too large for one.
      importTree(links, new Map(), ({ cid }) => parts.add(cid.toString()));
      return [...parts];
    },
    async *blocks(hasWhole = () => false) {
      const links = site.links();
      const folders: Block[] = [];
      const knownFolders = new Map([...site.nodes()].filter(([, { cid }]) => hasWhole(cid)));
      importTree(links, knownFolders, (block) => folders.push(block));
      const sent = new Set<string>();
      const isNew = (cid: string): boolean => {
        if (hasWhole(cid) || sent.has(cid)) return false;
        sent.add(cid);
        return true;
      };
      yield* folders.reverse().filter(({ cid }) => isNew(cid.toString()));
      for (const file of [...links.keys()].sort()) {
        const link = links.get(file) as Link;
        if (hasWhole(link.cid) || sent.has(link.cid)) continue;
        await yieldToEventLoop();
        for await (const block of fileBlocks(path.join(site.dir, file), link))
          if (isNew(block.cid.toString())) yield block;
      }
    },
  };
}
