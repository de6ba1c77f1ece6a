import type { Job, JobGroup } from '../../site/plan/job.ts';
import type { Store } from '../../storage/store.ts';
import { groupBy } from '../../support/collections.ts';

/** What a job wrote, and from what. */
export interface JobResult extends Job {
  paths: string[];
}

/** The key of each group, by the name of its entry in the store. */
type GroupKeys = Record<string, string>;

// The site's tree shares the store, and none of its paths starts with a slash.
const GROUP_KEYS = '/groups';
/** Holds the jobs that came in no group. */
const UNGROUPED = '/jobs';

/** The jobs of the last build and of this one. A group whose key is the same in both is never read or written. */
export class JobLog {
  readonly #store: Store;
  readonly #lastKeys: GroupKeys;
  readonly #keys: GroupKeys = {};
  /** The last build's results, of the groups that were not skipped. */
  readonly #last = new Map<string, JobResult>();
  readonly #current = new Map<string, JobResult>();
  readonly #groupOf = new Map<string, string>();

  constructor(store: Store) {
    this.#store = store;
    this.#lastKeys = store.get<GroupKeys>(GROUP_KEYS) ?? {};
    this.#takeOut(UNGROUPED);
  }

  /** The jobs of each group that is not skipped. A `family` comes all at once, as a job may move between its groups. */
  open<T extends Job>(family: string, groups: JobGroup<T>[], maySkip: boolean): T[] {
    const prefix = `${UNGROUPED}/${family}/`;
    const isSkipped = (name: string): boolean => maySkip && this.#lastKeys[name] === this.#keys[name];
    for (const { id, key } of groups) this.#keys[prefix + id] = key;
    for (const name of Object.keys(this.#lastKeys))
      if (name.startsWith(prefix) && !isSkipped(name)) this.#takeOut(name);
    return groups.flatMap((group) => {
      const jobs = isSkipped(prefix + group.id) ? [] : group.jobs();
      for (const { id } of jobs) this.#groupOf.set(id, prefix + group.id);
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
    const byGroup = groupBy(Array.from(this.#current, ([id, result]) => [this.#groupOf.get(id) ?? UNGROUPED, result]));
    for (const [name, results] of byGroup) this.#store.set(name, results);
    this.#store.set(GROUP_KEYS, this.#keys);
    return [...this.#last.values()].flatMap((last) => (this.#current.get(last.id) === last ? [] : last.paths));
  }

  #takeOut(name: string): void {
    for (const result of this.#store.get<JobResult[]>(name) ?? []) this.#last.set(result.id, result);
    this.#store.delete(name);
  }
}
