import path from 'node:path';
import { remove } from '../../support/files.ts';
import type { Scan } from './scan.ts';

/** Removes what an earlier build wrote and the site no longer has. Gives the number of files removed. */
export function removeStale(dir: string, scan: Scan, isInSite: (path: string) => boolean): number {
  const stale = [...scan.files.keys()].filter((file) => !isInSite(file));
  const pages = stale.filter((file) => file.endsWith('.html'));
  const others = stale.filter((file) => !file.endsWith('.html'));
  const holdsForeign = (folder: string): boolean => scan.foreign.some((name) => name.startsWith(`${folder}/`));
  const folders = scan.folders.filter((folder) => !isInSite(folder) && !holdsForeign(folder));
  // Pages go before the media that they show.
  for (const name of [...pages, ...others, ...folders]) remove(path.join(dir, name));
  return stale.length;
}
