// Tells whether a file has changed since an earlier run, mostly without reading it.

import fs from 'node:fs';
import { stampOf } from '../../storage/stamp.ts';
import { fingerprint } from '../../support/hash.ts';

export interface FileVersion {
  size: number;
  stamp: string | undefined;
  /** Of its bytes. */
  hash: string;
}

/** The coarsest clock of a file system is FAT's, with a tick of two seconds. */
const SETTLING_MS = 3000;

/** A file that has just changed could do so again within one tick, and so has no stamp. Call this before reading it. */
export function inspect(onDisk: string): Omit<FileVersion, 'hash'> {
  const now = Date.now();
  const stat = fs.statSync(onDisk);
  const isSettled = Math.max(stat.mtimeMs, stat.ctimeMs) < now - SETTLING_MS;
  return { size: stat.size, stamp: isSettled ? stampOf(stat) : undefined };
}

/** The file's version if it has the bytes of `known`. That is `known` itself, unless its stamp is new. */
export function confirmVersion(onDisk: string, known: FileVersion): FileVersion | undefined {
  const { size, stamp } = inspect(onDisk);
  if (stamp && stamp === known.stamp) return known;
  if (size !== known.size || fingerprint(fs.readFileSync(onDisk)) !== known.hash) return undefined;
  return stamp === known.stamp ? known : { ...known, stamp };
}
