import { foldersAbove } from '../../site/site-paths.ts';
import { foldName } from '../../support/file-names.ts';
import type { Scan } from './scan.ts';
import { isFolder, type SiteTree } from './site-tree.ts';

/** What an update took out of the tree, if only to put it in again. */
export interface Dropped {
  files: string[];
  folders: string[];
}

/** The paths to remove, in order, before and after the staged files go in. */
export interface Stale {
  /** Those with a staged name in another case or Unicode form. Some disks would later take them for the new files. */
  before: string[];
  after: string[];
  /** How many of them are files. */
  files: number;
}

/** What is ours and is not in the updated `tree`. */
export function findStale(scan: Scan, tree: SiteTree, dropped: Dropped, staged: string[]): Stale {
  const isFile = (name: string): boolean => {
    const entry = tree.find(name);
    return entry !== undefined && !isFolder(entry);
  };
  // What was in a folder went with it when a file took its name.
  const wentWithFolder = (name: string): boolean => foldersAbove(name).some((above) => isFile(above.slice(0, -1)));
  const staleAmong = (known: string[], found: Iterable<string>): string[] => {
    const onDisk = new Set([...known.filter((name) => !scan.missing.has(name)), ...found]);
    return [...onDisk].filter((name) => !tree.find(name) && !wentWithFolder(name));
  };

  const stale = staleAmong(dropped.files, scan.changed.keys());
  const pages = stale.filter((file) => file.endsWith('.html'));
  const others = stale.filter((file) => !file.endsWith('.html'));
  const holdsForeign = (folder: string): boolean => scan.foreign.some((name) => name.startsWith(`${folder}/`));
  const folders = staleAmong(dropped.folders, scan.addedFolders).filter((folder) => !holdsForeign(folder));
  // Pages go before the media that they show.
  const inOrder = [...pages, ...others, ...folders];
  const withFolders = (file: string): string[] => [...foldersAbove(file).map((above) => above.slice(0, -1)), file];
  const stagedNames = new Set(inOrder.length > 0 ? staged.flatMap(withFolders).map(foldName) : []);
  const isInTheWay = (name: string): boolean => stagedNames.has(foldName(name));
  return {
    before: inOrder.filter(isInTheWay),
    after: inOrder.filter((name) => !isInTheWay(name)),
    files: stale.length,
  };
}
