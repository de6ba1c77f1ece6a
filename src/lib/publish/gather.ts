import { CID } from 'multiformats/cid';
import { writeBundle } from '../archive/bundle.ts';
import { MediaLibrary } from '../content/media/library.ts';
import type { GetBlock } from '../ipfs/block-store.ts';
import { keyOfText, RAW } from '../ipfs/cid.ts';
import { type Dag, storedDag, walkDag } from '../ipfs/dag.ts';
import { type Loaded, loadBlog } from '../site/load/index.ts';
import { breathe, mapParallel } from '../support/concurrency.ts';
import { UnavailableError } from '../support/errors.ts';
import { counted } from '../support/text.ts';
import type { Located } from '../session/locate.ts';
import { readerFor, type Session, withHide } from '../session/session.ts';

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
async function pinnable({ blocks, settings, observer }: Session, file: string): Promise<string | undefined> {
  const cid = CID.parse(file);
  const get: GetBlock = (block) => blocks.get(block, { signal: observer.signal });
  await breathe(observer.signal);
  try {
    await get(cid);
  } catch {
    observer.signal?.throwIfAborted();
    return undefined;
  }
  const firstBlock = CID.createV1(RAW, cid.multihash).toString();
  try {
    let bytes = 0;
    for await (const block of walkDag(get, cid)) {
      bytes += block.bytes.length;
      if (bytes > settings.limits.attachmentBytes * 1.1) return firstBlock;
    }
    return file;
  } catch (error) {
    observer.signal?.throwIfAborted();
    return error instanceof UnavailableError ? undefined : firstBlock;
  }
}

/** Reads the archive as a build does, noting each file that it names, shown or not. */
export async function gatherArchive(
  given: Session,
  { root, reader: rootReader, follows, hide }: Located,
): Promise<Gathered> {
  const session = withHide(given, hide);
  const { observer, settings } = session;
  const named = new Set([root.cid]);
  const reader = readerFor(session, { onFile: (cid) => named.add(cid) });
  reader.absorb(rootReader.notes);
  const loaded = await loadBlog(reader, root, follows, {
    settings,
    observer,
    library: new MediaLibrary(session.cache, settings),
    keptClasses: [],
  });
  session.misses.save();

  const { withheld, hidden } = reader.context;
  const isWanted = (cid: string): boolean => cid === root.cid || !(withheld.has(cid) || hidden.has(keyOfText(cid)));
  const wanted = [...named].filter(isWanted);
  let done = 0;
  const links = await mapParallel(wanted, settings.concurrency, (file) => {
    observer.onProgress?.({ phase: 'Gathering files', done: ++done, total: wanted.length });
    return pinnable(session, file);
  });
  const lost = wanted.filter((_file, index) => !links[index]);
  if (lost.length > 0)
    session.warn(
      `${counted(lost.length, 'file')} that the site does not need, such as thumbnails, could not be fetched and ${lost.length === 1 ? 'is' : 'are'} left out: ${lost.slice(0, 3).join(', ')}.`,
    );
  const files = links.filter((link) => link !== undefined);
  return { dag: bundleDag(session.get, root.cid, loaded.blog.facts.follows, files), files: files.length, loaded };
}
