import { JOBS_PER_BATCH } from '../../config/batch-sizes.ts';
import type { Content } from '../../ipfs/unixfs-write.ts';
import { groupBy } from '../../support/collections.ts';
import { bucketOf, fingerprint } from '../../support/hash.ts';
import type { PageData, SiteData } from '../page-data.ts';

export interface SiteFile {
  path: string;
  content: Content;
}

/** Work that is done again only when `key`, which covers all that it depends on, changes. */
export interface Job {
  id: string;
  key: string;
}

/** Jobs that are skipped together. Its `key` covers the id and key of each. */
export interface JobBatch<T extends Job> extends Job {
  jobs(): T[];
}

/** Some files of the site. */
export interface FileJob extends Job {
  /** Set where an archive chose the paths, which must then never replace a file of the user's. */
  isAtOldUrl?: boolean;
  files(): Promise<SiteFile[]>;
}

/** A page, whose `id` is the path of its file. Its `key` leaves out the theme and the data shared by all pages. */
export interface PageJob extends Job {
  /** The site as this page shows it. */
  site: SiteData;
  page(): Promise<PageData>;
}

export function textJob(path: string, key: string, text: () => string | Promise<string>): FileJob {
  return { id: path, key, files: async () => [{ path, content: Buffer.from(await text()) }] };
}

/** Batches jobs by a hash of their ids, so that a new one changes one batch, wherever it comes in the list. */
export function inBatches<T extends Job>(jobs: T[]): JobBatch<T>[] {
  // A power of two, so that the jobs are dealt out again only when their number has doubled.
  const count = 2 ** Math.max(Math.ceil(Math.log2(jobs.length / JOBS_PER_BATCH)), 0);
  const batches = groupBy(jobs.map((job) => [bucketOf(job.id, count), job]));
  return Array.from(batches, ([index, inBatch]) => ({
    id: String(index),
    key: fingerprint(inBatch.map(({ id, key }) => `${id}\0${key}`).join('\0')),
    jobs: () => inBatch,
  }));
}
