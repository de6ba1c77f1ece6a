import { type Edits, StoredFolders } from '../../ipfs/stored-folders.ts';
import { parentOf } from '../../ipfs/unixfs-tree.ts';
import { type Entry, importDirectory, type Link } from '../../ipfs/unixfs-write.ts';
import type { Cache } from '../../storage/cache.ts';
import { Store } from '../../storage/store.ts';
import { usageError } from '../../support/errors.ts';

export interface SiteEntry extends Entry {
  /** Tells whether a file has been touched since; see `stampOf`. A folder has none. */
  stamp?: string;
}

export interface OutputFile {
  path: string;
  /** Its stamp may still be set until the store is saved. */
  entry: SiteEntry;
}

export const isFolder = (entry: SiteEntry): boolean => entry.stamp === undefined;
export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const pathIn = (folder: string, name: string): string => (folder ? `${folder}/${name}` : name);

const depthOf = (folder: string): number => (folder ? folder.split('/').length : 0);

/** What a build leaves in the cache about its output. It only saves work: without it, the same folder comes out. */
export const outputStore = (cache: Cache, name: string): Store =>
  new Store({ cache, name, parts: 256, mustBeWhole: true });

function refuseClash(path: string): never {
  throw usageError(
    'theme-replaces-file',
    `The theme's public/${path} would replace a file of the site.`,
    'Rename it, or remove it from the theme.',
    { file: `public/${path}` },
  );
}

/** The site's files and folders with their CIDs. An update reads only the folders above what it changes. */
export class SiteTree {
  readonly #folders: StoredFolders<SiteEntry>;
  readonly #byName = new WeakMap<SiteEntry[], Map<string, SiteEntry>>();

  constructor(store: Store) {
    this.#folders = new StoredFolders(store);
  }

  entriesIn(folder: string): SiteEntry[] {
    return this.#folders.entries(folder);
  }

  find(path: string): SiteEntry | undefined {
    const name = nameOf(path);
    const entries = this.#folders.entriesNear(parentOf(path), name);
    if (!entries) return undefined;
    const byName = this.#byName.get(entries) ?? new Map(entries.map((entry) => [entry.name, entry]));
    this.#byName.set(entries, byName);
    return byName.get(name);
  }

  /** Every file and folder below `folder`. */
  walk(visit: (path: string, entry: SiteEntry) => void, folder = ''): void {
    for (const entry of this.entriesIn(folder)) {
      const path = pathIn(folder, entry.name);
      visit(path, entry);
      if (isFolder(entry)) this.walk(visit, path);
    }
  }

  /** Every file, by its path. */
  links(): Map<string, Link> {
    const links = new Map<string, Link>();
    this.walk((path, entry) => {
      if (!isFolder(entry)) links.set(path, entry.link);
    });
    return links;
  }

  /** Every folder and shard, as `importTree` takes them. */
  nodes(root: Link): Map<string, Link> {
    const nodes = new Map([['', root], ...this.#folders.shards('')]);
    this.walk((path, entry) => {
      if (!isFolder(entry)) return;
      nodes.set(path, entry.link);
      for (const [name, link] of this.#folders.shards(path)) nodes.set(name, link);
    });
    return nodes;
  }

  /** Takes the `dropped` files out and puts the `added` ones in. Gives the folders that this left with nothing. */
  update(dropped: string[], added: OutputFile[]): { root: Link; emptied: string[] } {
    const editsByDepth: Map<string, Edits<SiteEntry>>[] = [new Map([['', new Map()]])];
    const editsBeside = (path: string): Edits<SiteEntry> => {
      const folder = parentOf(path);
      const depth = depthOf(folder);
      const level = editsByDepth[depth] ?? new Map();
      editsByDepth[depth] = level;
      if (!level.has(folder)) level.set(folder, new Map());
      return level.get(folder);
    };
    /** True if the update leaves a file at `path`, as far as it has been told. */
    const hasFile = (path: string, edits: Edits<SiteEntry>): boolean => {
      const entry = edits.has(nameOf(path)) ? edits.get(nameOf(path)) : this.find(path);
      return entry !== undefined && !isFolder(entry);
    };

    for (const path of dropped) editsBeside(path).set(nameOf(path), undefined);
    const replacedFolders: string[] = [];
    for (const { path, entry } of added) {
      const edits = editsBeside(path);
      if (hasFile(path, edits)) refuseClash(path);
      const former = this.find(path);
      if (former && isFolder(former)) replacedFolders.push(path);
      edits.set(entry.name, entry);
    }

    const emptied: string[] = [];
    for (let depth = editsByDepth.length - 1; depth > 0; depth--) {
      for (const [folder, edits] of editsByDepth[depth] ?? []) {
        const link = this.#folders.edit(folder, edits);
        const inParent = editsBeside(folder);
        const name = nameOf(folder);
        if (!link) emptied.push(folder);
        if (!hasFile(folder, inParent)) inParent.set(name, link && { name, link });
        else if (link) refuseClash(folder);
      }
    }
    const stillInUse = replacedFolders.find((folder) => this.entriesIn(folder).length > 0);
    if (stillInUse) refuseClash(stillInUse);
    return { root: this.#folders.edit('', editsBeside('')) ?? importDirectory([]), emptied };
  }
}
