// Pagefind lists the hash of every page and file, which a reader would download before any search: some 100 KB for
// 10,000 posts. Here the files get numbers for names, so that the list can go.

import type { NamedBytes } from '../../storage/cache.ts';
import { fingerprint } from '../../support/hash.ts';
import {
  chunkPath,
  ENTRY_FILE,
  type Entry,
  filterPath,
  groupPath,
  LAYOUT_VERSION,
  signOfLength,
  signOfOrder,
} from '../shared/layout.ts';
import { type Meta, readMeta } from '../shared/pagefind-format.ts';

interface Group {
  name: string;
  hashes: string[];
}

/** Pagefind writes no index where no post has a word. */
const NO_INDEX: Meta = { pages: [], chunks: [], filters: [] };

function groupsOf({ pages }: Meta): Group[] {
  const groups: Group[] = [];
  for (const { hash, group } of pages) {
    const last = groups.at(-1);
    if (last?.name === group) last.hashes.push(hash);
    else groups.push({ name: group, hashes: [hash] });
  }
  return groups;
}

function signOfGroup({ hashes }: Group): string {
  const inFile = hashes.toSorted();
  return signOfOrder(hashes.map((hash) => inFile.indexOf(hash)));
}

/** A segment's files, from those that Pagefind wrote. */
export function repack(written: NamedBytes[]): NamedBytes[] {
  const metaFile = written.find(({ path }) => path.endsWith('.pf_meta'));
  const meta = metaFile ? readMeta(metaFile.content) : NO_INDEX;
  const groups = groupsOf(meta);
  const entry: Entry = {
    version: LAYOUT_VERSION,
    // The name of that file is a hash of the hashes of all the others.
    stamp: fingerprint(metaFile?.path ?? '').slice(0, 8),
    lengths: meta.pages.map(({ words }) => signOfLength(words)).join(''),
    groups: groups.map(signOfGroup).join(''),
    chunks: meta.chunks.map(({ from }) => from).join(' '),
    filters: meta.filters.map(({ name }) => name),
  };
  const contents = new Map(written.map(({ path, content }) => [path, content]));
  const moved = (from: string, path: string): NamedBytes => {
    const content = contents.get(from);
    if (!content) throw new Error(`Pagefind listed ${from} but did not write it.`);
    return { path, content };
  };
  return [
    { path: ENTRY_FILE, content: Buffer.from(JSON.stringify(entry)) },
    ...meta.chunks.map(({ hash }, number) => moved(`index/${hash}.pf_index`, chunkPath(entry, number))),
    ...groups.map(({ name }, number) => moved(`fragment/${name}.pf_fragment`, groupPath(entry, number))),
    ...meta.filters.map(({ name, hash }) => moved(`filter/${hash}.pf_filter`, filterPath(entry, name))),
  ];
}
