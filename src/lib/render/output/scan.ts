// Finds how the output folder differs from what the last build left.
import { once } from 'node:events';
import fs from 'node:fs';
import { Worker } from 'node:worker_threads';
import { BUILD_DIR } from '../../config/installation.ts';
import { isSiteName, pathDigest, pathDigests } from '../../site/site-paths.ts';
import { stampOf } from '../../storage/stamp.ts';
import type { Store } from '../../storage/store.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { listEntries, WELL_KNOWN } from '../../support/files.ts';
import { isFolder, pathIn, type SiteEntry, SiteTree } from './site-tree.ts';

/** What the last build wrote beyond the usual names. */
export interface AddedPaths {
  themeFiles: string[];
  /** Each by its `pathDigest`. */
  oldPaths?: string[] | undefined;
}

/** Plain data, so that it can be sent to a thread. */
export interface ScanOrder {
  dir: string;
  /** None where the site's record is lost. */
  added: AddedPaths | undefined;
  cacheDir: string;
  storeName: string;
}

/** Dot files are not looked at, except for a theme's `.well-known`, nor are a system's own files. Links are not followed. */
export interface Scan {
  /** If not, the scan is that of a folder of which nothing is remembered. */
  isStoreWhole: boolean;
  /** The stamp of each file that was edited or added. */
  changed: Map<string, string>;
  addedFolders: Set<string>;
  /** Files and folders that are gone, or no longer count as ours. */
  missing: Set<string>;
  /** Files and folders that are not ours. */
  foreign: string[];
}

/** Below this many files, starting a thread costs more than it saves. */
const MIN_FILES_FOR_WORKER = 3000;

/** Some disks of macOS list in NFD what was written in NFC. Such an entry gets back the name that it was given. */
function entriesOf(dir: string, known: Map<string, SiteEntry>): fs.Dirent[] {
  const entries = listEntries(dir, { mayBeAbsent: true });
  let listed: Set<string> | undefined;
  for (const entry of entries) {
    const composed = known.has(entry.name) ? entry.name : entry.name.normalize('NFC');
    if (composed === entry.name) continue;
    listed ??= new Set(entries.map(({ name }) => name));
    if (!listed.has(composed) && fs.existsSync(`${dir}/${composed}`)) entry.name = composed;
  }
  return entries;
}

/** Stands in for a lost record: the last build's files that nobody has written since are ours. */
function untouchedPaths(dir: string, tree: SiteTree): AddedPaths {
  const untouched: string[] = [];
  tree.walk((path, { stamp }) => {
    const file = `${dir}/${path}`;
    if (stamp && fs.existsSync(file) && stampOf(fs.lstatSync(file)) === stamp) untouched.push(path);
  });
  return { themeFiles: [], oldPaths: pathDigests(untouched) };
}

/** Looks at every file in the output folder, and compares it with the tree in `store`. */
export function scanOutput({ dir, added }: ScanOrder, store: Store): Scan {
  const isStoreWhole = store.isWhole();
  if (!isStoreWhole) store.clear();
  const tree = new SiteTree(store);
  const { themeFiles, oldPaths } = added ?? untouchedPaths(dir, tree);
  const oldDigests = new Set(oldPaths);
  const scan: Scan = { isStoreWhole, changed: new Map(), addedFolders: new Set(), missing: new Set(), foreign: [] };
  const isThemePath = (path: string): boolean =>
    themeFiles.some((file) => file === path || file.startsWith(`${path}/`));
  const isAtOldUrl = (path: string, entry: fs.Dirent): boolean =>
    oldDigests.has(pathDigest(entry.isDirectory() ? `${path}/` : path));

  const visit = (folder: string, isInSiteFolder: boolean): void => {
    const unseen = new Map<string, SiteEntry>();
    for (const known of tree.entriesIn(folder)) unseen.set(known.name, known);
    /** What the tree has by this name, if that is of the same kind. */
    const see = (entry: fs.Dirent): SiteEntry | undefined => {
      const known = unseen.get(entry.name);
      if (!known || isFolder(known) !== entry.isDirectory()) return undefined;
      unseen.delete(entry.name);
      return known;
    };

    for (const entry of entriesOf(`${dir}/${folder}`, unseen)) {
      if (entry.isFile() && isSystemFile(entry.name)) continue;
      const path = pathIn(folder, entry.name);
      const isSitePath = isInSiteFolder || isSiteName(path);
      const isUsersDotFile = entry.name.startsWith('.') && !(entry.name === WELL_KNOWN && isThemePath(path));
      if (isUsersDotFile) {
        // It keeps a folder from being removed with the theme that brought it.
        if (folder && !isInSiteFolder) scan.foreign.push(path);
      } else if (!isSitePath && !isThemePath(path) && !isAtOldUrl(path, entry)) {
        scan.foreign.push(path);
      } else if (!entry.isDirectory()) {
        const stamp = stampOf(fs.lstatSync(`${dir}/${path}`));
        if (see(entry)?.stamp !== stamp) scan.changed.set(path, stamp);
      } else {
        if (!see(entry)) scan.addedFolders.add(path);
        visit(path, isSitePath);
      }
    }

    for (const { name } of unseen.values()) {
      scan.missing.add(pathIn(folder, name));
      tree.walk((path) => scan.missing.add(path), pathIn(folder, name));
    }
  };
  visit('', false);
  return scan;
}

/** The same, in a worker thread if the folder is expected to be large. */
export async function startScan(order: ScanOrder, store: Store, expectedFiles: number): Promise<Scan> {
  if (expectedFiles < MIN_FILES_FOR_WORKER) return scanOutput(order, store);
  const worker = new Worker(`${BUILD_DIR}/scan-worker.js`, { workerData: order, execArgv: [] });
  // The thread's error is only a copy, without its class, so the fault is met again in this one.
  const [scan] = (await once(worker, 'message').catch(() => [scanOutput(order, store)])) as [Scan];
  if (!scan.isStoreWhole) store.clear();
  return scan;
}

/** What of ours was in the output folder when it was scanned. It holds until the tree is updated. */
export class OnDisk {
  readonly scan: Scan;
  readonly #tree: SiteTree;

  constructor(scan: Scan, tree: SiteTree) {
    this.scan = scan;
    this.#tree = tree;
  }

  /** True if every file is as the last build left it, and there is no other. */
  get isIntact(): boolean {
    return this.scan.changed.size === 0 && this.scan.missing.size === 0;
  }

  /** Of a file that the last build wrote. */
  isUntouched(path: string): boolean {
    return !this.scan.changed.has(path) && !this.scan.missing.has(path);
  }

  stampOf(path: string): string | undefined {
    const { changed, missing } = this.scan;
    return changed.get(path) ?? (missing.has(path) ? undefined : this.#tree.find(path)?.stamp);
  }

  hasFile(path: string): boolean {
    return this.stampOf(path) !== undefined;
  }

  hasFolder(path: string): boolean {
    const { addedFolders, missing } = this.scan;
    const known = missing.has(path) ? undefined : this.#tree.find(path);
    return addedFolders.has(path) || (known !== undefined && isFolder(known));
  }
}
