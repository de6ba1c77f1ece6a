// Tells whether a file has changed since an earlier run, mostly without reading it.
import fs from 'node:fs';
import { fingerprint } from '../../support/hash.ts';

export interface FileVersion {
  size: number;
  stamp: string | undefined;
  /** Of its bytes. */
  hash: string;
}

/** The coarsest clock of a file system is FAT's, with a tick of two seconds. */
const SETTLING_MS = 3000;

/**
 * `stamp` changes with every edit: a program can set `mtime` back, but not `ctime`. A file that has only just changed
 * could change again within the same tick, and so has no stamp. Call this before reading the file.
 */
export function inspect(onDisk: string): Omit<FileVersion, 'hash'> {
  const now = Date.now();
  const { size, ino, mtimeMs, ctimeMs } = fs.statSync(onDisk);
  const isSettled = Math.max(mtimeMs, ctimeMs) < now - SETTLING_MS;
  return { size, stamp: isSettled ? `${size}:${ino}:${mtimeMs}:${ctimeMs}` : undefined };
}

/** The file's version if it has the bytes of `known`. That is `known` itself, unless its stamp is new. */
export function confirmVersion(onDisk: string, known: FileVersion): FileVersion | undefined {
  const { size, stamp } = inspect(onDisk);
  if (stamp && stamp === known.stamp) return known;
  if (size !== known.size || fingerprint(fs.readFileSync(onDisk)) !== known.hash) return undefined;
  return stamp === known.stamp ? known : { ...known, stamp };
}

/** A file was taken from the record, and had been edited by the time that its text was needed. */
export class EditedMeanwhile extends Error {
  override name = 'EditedMeanwhile';
}
