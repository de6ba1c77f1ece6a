import { JOBS_PER_BATCH } from '../../config/batch-sizes.ts';
import { groupBy } from '../../support/collections.ts';
import { bucketOf, fingerprint } from '../../support/hash.ts';
import type { Job, JobBatch } from './job.ts';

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
