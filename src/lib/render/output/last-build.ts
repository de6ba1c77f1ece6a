// What a build leaves in the cache about its output. It only saves work: without it, the same folder comes out.

import { CODE_KEY } from '../../config/installation.ts';
import type { Link } from '../../ipfs/unixfs-write.ts';
import type { Cache } from '../../storage/cache.ts';
import type { Editions } from '../../storage/shelf.ts';
import type { GroupKeys } from './job-log.ts';

/** Small: the site's tree and the results of its jobs are on a shelf of the same name. */
export interface LastBuild<Summary> {
  summary: Summary;
  root: Link;
  files: number;
  groups: GroupKeys;
  editions: Editions;
}

export const lastBuildName = (dir: string): string => `output:${CODE_KEY}:${dir}`;

/** What this version's last build into `dir` left in the cache, if anything. */
export function readLastBuild<Summary>(cache: Cache, dir: string): LastBuild<Summary> | undefined {
  return cache.readJson(lastBuildName(dir));
}

/** Comes after the shelf is written. A build that is killed in between leaves a shelf that is not whole. */
export function saveLastBuild<Summary>(cache: Cache, dir: string, build: LastBuild<Summary>): void {
  cache.writeJson(lastBuildName(dir), build);
}
