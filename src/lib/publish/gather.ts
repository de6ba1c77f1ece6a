import { CID } from 'multiformats/cid';
import { writeBundle } from '../archive/bundle.ts';
import type { GetBlock } from '../ipfs/block-store.ts';
import { asRaw, keyOfText } from '../ipfs/cid.ts';
import { type Dag, storedDag, walkDag } from '../ipfs/dag.ts';
import type { RenderServices } from '../render/render-site.ts';
import { loadOptions } from '../site/load/context.ts';
import { hiddenKeys } from '../site/load/hide.ts';
import { type Loaded, loadBlog } from '../site/load/index.ts';
import type { SiteRoots } from '../site/load/roots.ts';
import { mapParallel, yieldToEventLoop } from '../support/concurrency.ts';
import type { Warn } from '../support/diagnostics.ts';
import { UnavailableError } from '../support/errors.ts';
import { counted } from '../support/text.ts';

export interface GatherServices extends RenderServices {
  get: GetBlock;
  warn: Warn;
}

/** A file's blocks hold a little more than its bytes. */
const BLOCK_OVERHEAD = 1.1;

export interface Gathered {
  /** A bundle: one root that links to every file. */
  dag: Dag;
  files: number;
  loaded: Loaded;
}

/** The graph of a bundle over `files`, whose blocks `get` can supply. */
export function bundleDag(get: GetBlock, root: string, follows: Record<string, string>, files: Iterable<string>): Dag {
  const blocks = writeBundle({ root, follows }, files);
  const own = new Map(blocks.map(({ cid, bytes }) => [cid.toString(), bytes]));
  return storedDag(async (cid) => own.get(cid.toString()) ?? get(cid), blocks[0].cid);
}

/**
 * The link under which a file can be pinned, if any. A pin fails on one absent or undecodable block, so a file that is
 * malformed or past a limit is kept as its first block alone, which is all that a build reads of it.
 */
async function pinnableLink({ get, settings, observer }: GatherServices, file: string): Promise<string | undefined> {
  const cid = CID.parse(file);
  await yieldToEventLoop(observer.signal);
  try {
    await get(cid);
  } catch {
    observer.signal?.throwIfAborted();
    return undefined;
  }
  const firstBlock = asRaw(cid);
  try {
    let bytes = 0;
    for await (const block of walkDag(get, cid)) {
      bytes += block.bytes.length;
      if (bytes > settings.limits.attachmentBytes * BLOCK_OVERHEAD) return firstBlock;
    }
    return file;
  } catch (error) {
    observer.signal?.throwIfAborted();
    return error instanceof UnavailableError ? undefined : firstBlock;
  }
}

/** Reads the archive as a build does, and bundles each file that it names, shown or not, unless it is hidden. */
export async function gatherArchive(services: GatherServices, roots: SiteRoots): Promise<Gathered> {
  const { observer, misses, get, openReader, warn } = services;
  const settings = { ...services.settings, hide: roots.hide };
  const rootCid = roots.root.cid;
  const hidden = hiddenKeys(roots.hide);
  const named = new Set([rootCid]);
  const reader = openReader({ hidden, onFile: (cid) => named.add(cid) });
  const loaded = await loadBlog(reader, roots, loadOptions(settings, services));
  misses.save();

  const isLeftOut = (cid: string): boolean => reader.context.knownUnavailable.has(cid) || hidden.has(keyOfText(cid));
  const wanted = [...named].filter((cid) => cid === rootCid || !isLeftOut(cid));
  let done = 0;
  const links = await mapParallel(wanted, settings.concurrency, (file) => {
    observer.onProgress?.({ phase: 'Gathering files', done: ++done, total: wanted.length });
    return pinnableLink(services, file);
  });
  const lost = wanted.filter((_file, index) => !links[index]);
  if (lost.length > 0)
    warn({
      code: 'left-out-of-backup',
      message: `${counted(lost.length, 'file')} that the site does not need, such as thumbnails, could not be fetched and ${lost.length === 1 ? 'is' : 'are'} left out: ${lost.slice(0, 3).join(', ')}.`,
    });
  const files = links.filter((link) => link !== undefined);
  return { dag: bundleDag(get, rootCid, loaded.blog.facts.follows, files), files: files.length, loaded };
}
