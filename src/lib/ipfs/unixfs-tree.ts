import { fingerprint } from '../support/hash.ts';
import type { Block } from './cid.ts';
import { type Entry, importDirectory, type Link, type Reuse } from './unixfs-write.ts';

export interface Tree {
  root: Link;
  /** Each folder by its path, and each part of a sharded one under a name that no path can have. */
  nodes: Map<string, Link>;
}

/** The folder that holds `path`. The top one is `''`. */
export const parentOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));

/** What `Tree.nodes` calls the shard with these entries. It starts with a slash, which no path does. */
export function shardName(entries: Entry[]): string {
  return `/${fingerprint(entries.map(({ name, link }) => `${name}\0${link.cid}`).sort())}`;
}

const isShard = (name: string): boolean => name.startsWith('/');

/** The folders over `files`. Those in `known` are taken as they are; `put` is given the blocks of all others. */
export function importTree(
  files: ReadonlyMap<string, Link>,
  known: ReadonlyMap<string, Link> = new Map(),
  put?: (block: Block) => void,
): Tree {
  const nodes = new Map<string, Link>();
  const children = new Map<string, string[]>();
  /** Lists `path` under its folder, and that under its own, up to a folder that is known or already listed. */
  const place = (path: string): void => {
    const parent = parentOf(path);
    if (path === '' || known.has(parent)) return;
    if (!children.has(parent)) {
      children.set(parent, []);
      place(parent);
    }
    children.get(parent)?.push(path);
  };
  for (const path of files.keys()) place(path);
  for (const [path, link] of known) {
    if (isShard(path)) continue;
    nodes.set(path, link);
    place(path);
  }

  const knownOrMade = (name: string, make: () => Link): Link => {
    const link = known.get(name) ?? make();
    nodes.set(name, link);
    return link;
  };
  const reuse: Reuse = (shard, make) => knownOrMade(shardName(shard), make);
  const folder = (path: string): Link =>
    knownOrMade(path, () => {
      const entries = (children.get(path) ?? [])
        .sort()
        .map((child) => ({ name: child.slice(path ? path.length + 1 : 0), link: files.get(child) ?? folder(child) }));
      return importDirectory(entries, put, reuse);
    });
  return { root: folder(''), nodes };
}
