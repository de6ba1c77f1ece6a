// What a build leaves in the cache about its output. It only saves work: without it, the same folder comes out.

import { CODE_KEY } from '../../config/installation.ts';
import type { Cache } from '../../storage/cache.ts';
import { fingerprint } from '../../support/hash.ts';
import type { JobResults, Manifest } from './manifest.ts';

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

/** Stored without field names, since a large site has tens of thousands of files. */
type StoredFile = [path: string, cid: string, size: number, stamp: string];
type StoredJob = [id: string, key: string, files: StoredFile[]];

function encodeJobs(jobs: JobResults): StoredJob[] {
  return Array.from(jobs, ([id, { key, files }]) => [
    id,
    key,
    files.map(({ path, cid, size, stamp }) => [path, cid, size, stamp]),
  ]);
}

function decodeJobs(stored: StoredJob[]): JobResults {
  const jobs: JobResults = new Map();
  for (const [id, key, files] of stored)
    jobs.set(id, { key, files: files.map(([path, cid, size, stamp]) => ({ path, cid, size, stamp })) });
  return jobs;
}

/** The lines of the cache entry, each parsed only when it is needed. */
const LINE = { header: 0, jobs: 1, nodes: 2 };

const entryName = (dir: string): string => `output:${CODE_KEY}:${dir}`;

/** What this version's last build into `dir` left in the cache, if anything. */
export function readLastBuild<Summary>(cache: Cache, dir: string): LastBuild<Summary> | undefined {
  const parseLine = cache.openJson(entryName(dir));
  if (!parseLine) return undefined;
  return {
    ...parseLine<Header<Summary>>(LINE.header),
    manifest: () => ({ jobs: decodeJobs(parseLine(LINE.jobs)), nodes: new Map(parseLine(LINE.nodes)) }),
  };
}

export function saveLastBuild<Summary>(cache: Cache, dir: string, { jobs, nodes }: Manifest, summary: Summary): void {
  const stamps: [path: string, stamp: string][] = [];
  for (const { files } of jobs.values()) {
    for (const { path, stamp } of files) stamps.push([path, stamp]);
  }
  const header: Header<Summary> = { digest: digestOf(stamps), files: stamps.length, summary };
  cache.writeJson(entryName(dir), header, encodeJobs(jobs), [...nodes]);
}
