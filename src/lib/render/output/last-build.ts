// What a build leaves in the cache about its output. It only saves work: without it, the same folder comes out.

import { CODE_KEY } from '../../config/installation.ts';
import type { Link } from '../../ipfs/unixfs-write.ts';
import type { Cache } from '../../storage/cache.ts';
import { fingerprint } from '../../support/hash.ts';

export type Written = [path: string, cid: string, size: number, stamp: string];
export type Job = [key: string, files: Written[]];

export interface Manifest {
  jobs: Map<string, Job>;
  /** The site's folders. */
  nodes: Map<string, Link>;
}

/** Small, so that a build with nothing to do need parse no more than this. */
interface Header<Summary> {
  digest: string;
  files: number;
  summary: Summary;
}

export type LastBuild<Summary> = Header<Summary> & { manifest(): Manifest };

/** Covers every file's name and stamp, in whatever order they come. */
export function digestOf(stamps: Iterable<[path: string, stamp: string]>): string {
  const lines = Array.from(stamps, ([path, stamp]) => `${path}\0${stamp}`);
  return fingerprint(lines.sort().join('\n'));
}

export function readLastBuild<Summary>(cache: Cache, dir: string): LastBuild<Summary> | undefined {
  const part = cache.openJson(`output:${CODE_KEY}:${dir}`);
  return part && { ...part<Header<Summary>>(0), manifest: () => ({ jobs: new Map(part(1)), nodes: new Map(part(2)) }) };
}

export function saveLastBuild<Summary>(cache: Cache, dir: string, { jobs, nodes }: Manifest, summary: Summary): void {
  const stamps: [string, string][] = [];
  for (const [, files] of jobs.values()) for (const [path, , , stamp] of files) stamps.push([path, stamp]);
  const header: Header<Summary> = { digest: digestOf(stamps), files: stamps.length, summary };
  cache.writeJson(`output:${CODE_KEY}:${dir}`, header, [...jobs], [...nodes]);
}
