import type { Job, JobGroup } from '../../site/plan/job.ts';
import type { Shelf } from '../../storage/shelf.ts';

/** What a job wrote, and from what. */
export interface JobResult extends Job {
  paths: string[];
}

/** The key of each group of jobs, by the name of its part on the shelf. */
export type GroupKeys = Record<string, string>;

/** Holds the jobs that came in no group. It is always read. */
const UNGROUPED = 'jobs';

/** The jobs of the last build and of this one. A group whose key is the same in both is never read or written. */
export class JobLog {
  readonly #shelf: Shelf;
  readonly #lastKeys: GroupKeys;
  readonly #keys: GroupKeys = { [UNGROUPED]: '' };
  readonly #skippedParts = new Set<string>();
  readonly #readParts = new Set<string>();
  /** The last build's results, of the groups that were read. */
  readonly #last = new Map<string, JobResult>();
  readonly #current = new Map<string, JobResult>();
  readonly #partOf = new Map<string, string>();

  constructor(shelf: Shelf, lastKeys: GroupKeys = {}) {
    this.#shelf = shelf;
    this.#lastKeys = lastKeys;
    this.#read(UNGROUPED);
  }

  get groupKeys(): GroupKeys {
    return this.#keys;
  }

  /** The jobs of each group that is not skipped. A `family` comes all at once, as a job may move between its groups. */
  open<T extends Job>(family: string, groups: JobGroup<T>[], maySkip: boolean): T[] {
    const prefix = `${UNGROUPED}:${family}:`;
    const jobs = groups.flatMap((group) => {
      const part = prefix + group.id;
      this.#keys[part] = group.key;
      if (maySkip && this.#lastKeys[part] === group.key) {
        this.#skippedParts.add(part);
        return [];
      }
      const inGroup = group.jobs();
      for (const { id } of inGroup) this.#partOf.set(id, part);
      return inGroup;
    });
    for (const part of Object.keys(this.#lastKeys)) if (part.startsWith(prefix)) this.#read(part);
    return jobs;
  }

  lastResult(id: string): JobResult | undefined {
    return this.#last.get(id);
  }

  /** A job that was skipped records the very object that `lastResult` gave. */
  record(result: JobResult): void {
    this.#current.set(result.id, result);
  }

  /** The last build's files whose jobs ran again, or are gone. */
  droppedPaths(): string[] {
    for (const part of Object.keys(this.#lastKeys)) this.#read(part);
    return [...this.#last.values()].flatMap((last) => (this.#current.get(last.id) === last ? [] : last.paths));
  }

  save(): void {
    const toWrite = Object.keys(this.#keys).filter((part) => !this.#skippedParts.has(part));
    const resultsByPart = new Map(toWrite.map((part): [string, JobResult[]] => [part, []]));
    for (const [id, result] of this.#current) resultsByPart.get(this.#partOf.get(id) ?? UNGROUPED)?.push(result);
    for (const part of this.#readParts) this.#shelf.drop(part);
    for (const [part, results] of resultsByPart) this.#shelf.write(part, results);
  }

  #read(part: string): void {
    if (this.#skippedParts.has(part) || this.#readParts.has(part)) return;
    this.#readParts.add(part);
    for (const result of this.#shelf.read<JobResult[]>(part) ?? []) this.#last.set(result.id, result);
  }
}
