import type { Diagnostic } from '../support/diagnostics.ts';
import { MalformedError, type Problem, UnavailableError } from '../support/errors.ts';

/** The lists of a `Findings`, as they are stored beside a remembered result. */
export interface FindingLists {
  problems: Problem[];
  warnings: Diagnostic[];
  /** Files that no source had, whether or not that was a problem. */
  missing: string[];
  /** The keys in `hide` that left something out. */
  hidden: string[];
}

/** Collects what went wrong, or was left out, while an archive was read. */
export class Findings implements FindingLists {
  readonly problems: Problem[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly missing: string[] = [];
  readonly hidden: string[] = [];
  readonly #onUnavailable: (() => void) | undefined;

  /** `onUnavailable` is called at once for each item that no source has. */
  constructor(onUnavailable?: () => void) {
    this.#onUnavailable = onUnavailable;
  }

  get isEmpty(): boolean {
    return this.problems.length + this.warnings.length + this.missing.length + this.hidden.length === 0;
  }

  get unavailable(): Problem[] {
    return this.problems.filter(({ kind }) => kind === 'unavailable');
  }

  /** An empty collection with the same listener, for a part of the work. */
  child(): Findings {
    return new Findings(this.#onUnavailable);
  }

  add(more: FindingLists): void {
    // One by one, since a list can be longer than a call may have arguments.
    for (const problem of more.problems) this.problems.push(problem);
    for (const warning of more.warnings) this.warnings.push(warning);
    for (const cid of more.missing) this.missing.push(cid);
    for (const key of more.hidden) this.hidden.push(key);
  }

  malformed(cid: string, message: string): void {
    this.problems.push({ cid, kind: 'malformed', message });
  }

  /** Runs `work`. If the item is unavailable or malformed, records that and gives nothing. `what` is as in "A post". */
  async attempt<T>(cid: string, what: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof MalformedError) {
        this.malformed(cid, `${what} was skipped: ${error.message}`);
      } else if (error instanceof UnavailableError) {
        const block = error.cid === cid ? '' : `block ${error.cid}: `;
        this.problems.push({ cid, kind: 'unavailable', message: `${what} is unavailable (${block}${error.reason})` });
        this.#onUnavailable?.();
      } else {
        throw error;
      }
      return undefined;
    }
  }
}
