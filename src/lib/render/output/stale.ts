import path from 'node:path';
import { foldersAbove } from '../../site/site-paths.ts';
import { remove } from '../../support/files.ts';
import type { Scan } from './scan.ts';
import { isFolder, type SiteTree } from './site-tree.ts';

/** What an update took out of the tree, if only to put it in again. */
export interface Dropped {
  files: string[];
  folders: string[];
}

/** Removes what is ours and is not in the updated `tree`. Gives the number of files removed. */
export function removeStale(dir: string, scan: Scan, tree: SiteTree, dropped: Dropped): number {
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
  for (const name of [...pages, ...others, ...folders]) remove(path.join(dir, name));
  return stale.length;
}
