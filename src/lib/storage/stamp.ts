import type { Stats } from 'node:fs';

/**
 * Tells whether a file has changed, without reading it. A program can set `mtime` back, but not `ctime`. Renaming a
 * folder changes neither, so the inode counts too.
 */
export const stampOf = ({ size, ino, mtimeMs, ctimeMs }: Stats): string => `${size}:${ino}:${mtimeMs}:${ctimeMs}`;

export const sizeInStamp = (stamp: string): number => Number.parseInt(stamp, 10);
