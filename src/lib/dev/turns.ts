/** Long enough for an editor to finish one save, which may be several writes and renames. */
const QUIET_MS = 30;
/** A file that is written without pause must not hold back every other change. */
const LONGEST_WAIT_MS = 500;

/** Runs `work` one turn at a time. All that is asked for during a turn, or in a burst, is done by one more. */
export class Turns {
  readonly #work: () => Promise<void>;
  #last: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #burst: { timer: NodeJS.Timeout; since: number } | undefined;
  #isStopped = false;

  /** `work` must not throw. */
  constructor(work: () => Promise<void>) {
    this.#work = work;
  }

  /** Whether another turn will follow the present one. */
  get isDue(): boolean {
    return this.#burst !== undefined || this.#next !== undefined;
  }

  /** Settles after a turn that began later than this call. */
  now(): Promise<void> {
    this.#next ??= this.#last.then(() => {
      this.#next = undefined;
      this.#endBurst();
      return this.#isStopped ? undefined : this.#work();
    });
    this.#last = this.#next;
    return this.#next;
  }

  soon(): void {
    this.#burst ??= { timer: setTimeout(() => this.now(), QUIET_MS), since: Date.now() };
    if (Date.now() - this.#burst.since < LONGEST_WAIT_MS) this.#burst.timer.refresh();
  }

  /** Waits for the present turn, and starts no other. */
  stop(): Promise<void> {
    this.#isStopped = true;
    this.#endBurst();
    return this.#last;
  }

  #endBurst(): void {
    clearTimeout(this.#burst?.timer);
    this.#burst = undefined;
  }
}
