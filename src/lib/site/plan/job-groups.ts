import { JOBS_PER_GROUP } from '../../config/group-sizes.ts';
import { groupBy } from '../../support/collections.ts';
import { bucketOf, fingerprint } from '../../support/hash.ts';
import type { Job, JobGroup } from './job.ts';

/** Groups jobs by a hash of their ids, so that a new one changes one group, wherever it comes in the list. */
export function inGroups<T extends Job>(jobs: T[]): JobGroup<T>[] {
  // A power of two, so that the jobs are regrouped only when their number has doubled.
  const count = 2 ** Math.max(Math.ceil(Math.log2(jobs.length / JOBS_PER_GROUP)), 0);
  const groups = groupBy(jobs.map((job) => [bucketOf(job.id, count), job]));
  return Array.from(groups, ([index, inGroup]) => ({
    id: String(index),
    key: fingerprint(inGroup.map(({ id, key }) => `${id}\0${key}`).join('\0')),
    jobs: () => inGroup,
  }));
}
