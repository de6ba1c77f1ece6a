import type { Job, JobBatch } from '../../site/plan/job.ts';
import type { Store } from '../../storage/store.ts';
import { groupBy } from '../../support/collections.ts';

/** What a job wrote, and from what. */
export interface JobResult extends Job {
  paths: string[];
}

/** The key of each batch, by the name of its entry in the store. */
type BatchKeys = Record<string, string>;

// The site's tree shares the store, and none of its paths starts with a slash.
const BATCH_KEYS = '/batches';
/** Holds the jobs that came in no batch. */
const UNBATCHED = '/jobs';

/** The jobs of the last build and of this one. A batch whose key is the same in both is never read or written. */
export class JobLog {
  readonly #store: Store;
  readonly #lastKeys: BatchKeys;
  readonly #keys: BatchKeys = {};
  /** The last build's results, of the batches that were not skipped. */
  readonly #last = new Map<string, JobResult>();
  readonly #current = new Map<string, JobResult>();
  readonly #batchOf = new Map<string, string>();

  constructor(store: Store) {
    this.#store = store;
    this.#lastKeys = store.get<BatchKeys>(BATCH_KEYS) ?? {};
    this.#takeOut(UNBATCHED);
  }

  /** The jobs of each batch that is not skipped. A `family` comes all at once, as a job may move between its batches. */
  open<T extends Job>(family: string, batches: JobBatch<T>[], maySkip: boolean): T[] {
    const prefix = `${UNBATCHED}/${family}/`;
    const isSkipped = (name: string): boolean => maySkip && this.#lastKeys[name] === this.#keys[name];
    for (const { id, key } of batches) this.#keys[prefix + id] = key;
    for (const name of Object.keys(this.#lastKeys))
      if (name.startsWith(prefix) && !isSkipped(name)) this.#takeOut(name);
    return batches.flatMap((batch) => {
      const jobs = isSkipped(prefix + batch.id) ? [] : batch.jobs();
      for (const { id } of jobs) this.#batchOf.set(id, prefix + batch.id);
      return jobs;
    });
  }

  lastResult(id: string): JobResult | undefined {
    return this.#last.get(id);
  }

  /** A job that was skipped records the very object that `lastResult` gave. */
  record(result: JobResult): void {
    this.#current.set(result.id, result);
  }

  /** Puts this build's jobs in the store. Gives the last build's files whose jobs ran again, or are gone. */
  close(): string[] {
    for (const name of Object.keys(this.#lastKeys)) if (!(name in this.#keys)) this.#takeOut(name);
    const byBatch = groupBy(Array.from(this.#current, ([id, result]) => [this.#batchOf.get(id) ?? UNBATCHED, result]));
    for (const [name, results] of byBatch) this.#store.set(name, results);
    this.#store.set(BATCH_KEYS, this.#keys);
    return [...this.#last.values()].flatMap((last) => (this.#current.get(last.id) === last ? [] : last.paths));
  }

  #takeOut(name: string): void {
    for (const result of this.#store.get<JobResult[]>(name) ?? []) this.#last.set(result.id, result);
    this.#store.delete(name);
  }
}
