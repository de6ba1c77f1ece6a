import fs from 'node:fs';
import path from 'node:path';
import { listFolder, remove } from '../support/files.ts';

interface Entry {
  file: string;
  size: number;
  lastUsed: number;
}

const DISK_BLOCK = 4096;
/** Eviction goes below the limit, so that the next few builds need no scan. */
const SHARE_KEPT = 0.8;
// Only names of our own making count, in case the cache was pointed at a folder that holds other things.
const FOLDER_NAME = /^[0-9a-f]$/;
const ENTRY_NAME = /^[0-9a-f]{24,}$/;

/** A small file takes a whole disk block. */
export const sizeOnDisk = (bytes: number): number => Math.max(bytes, DISK_BLOCK);

function entriesIn(folder: string): Entry[] {
  const names = listFolder(folder).filter((name) => ENTRY_NAME.test(name));
  return names.flatMap((name) => {
    const file = path.join(folder, name);
    const stat = fs.statSync(file, { throwIfNoEntry: false });
    return stat ? [{ file, size: sizeOnDisk(stat.size), lastUsed: stat.mtimeMs }] : [];
  });
}

/** If the cache's entries under `root` pass `limit`, removes the least recently used. Gives the size that is left. */
export function evictOldest(root: string, limit: number): number {
  const folders = listFolder(root).filter((name) => FOLDER_NAME.test(name));
  const entries = folders.flatMap((name) => entriesIn(path.join(root, name))).sort((a, b) => a.lastUsed - b.lastUsed);
  let size = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (size <= limit) return size;
  for (const entry of entries) {
    if (size <= limit * SHARE_KEPT) break;
    remove(entry.file);
    size -= entry.size;
  }
  return size;
}
