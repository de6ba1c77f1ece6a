import { untilAborted } from '../../support/concurrency.ts';

/** Rates are in requests a second. */
const MIN_RATE = 0.5;
const MIN_FIRST_RATE = 20;
const UNLIMITED_ABOVE = 1000;
const SLOW_DOWN = 0.8;
const SPEED_UP = 0.1;
/** Each run of this many answers without a refusal adds `SPEED_UP` to the step by which the rate grows. */
const CLEAN_RUN = 50;
const FIRST_PAUSE_MS = 100;
const MAX_PAUSE_MS = 8000;
/** Timers fire late, and the next turn may make up for this much. */
const SLACK_MS = 10;

/** Spaces out the requests to one source: not at all until it answers 429, then at about the rate that it allows. */
export class Pace {
  #rate = Number.POSITIVE_INFINITY;
  #nextTurnAt = 0;
  #slowedAt = Number.NEGATIVE_INFINITY;
  #pausesInARow = 0;
  #answersInARow = 0;
  /** When each answer of the last second came. */
  readonly #answeredAt: number[] = [];
  readonly #waiting = new Set<() => void>();
  #timer: NodeJS.Timeout | undefined;

  get isSlowed(): boolean {
    return Number.isFinite(this.#rate);
  }

  /** Waits until a request may be sent. */
  async turn(signal: AbortSignal): Promise<void> {
    if (!this.isSlowed && this.#waiting.size === 0) return;
    let go = (): void => {};
    const called = new Promise<void>((resolve) => {
      go = resolve;
    });
    this.#waiting.add(go);
    this.#callNext();
    try {
      await untilAborted(called, signal);
    } finally {
      this.#waiting.delete(go);
      if (this.#waiting.size === 0) clearTimeout(this.#timer);
    }
  }

  answered(sentAt: number): void {
    const now = performance.now();
    this.#answeredAt.push(now);
    while ((this.#answeredAt[0] ?? now) < now - 1000) this.#answeredAt.shift();
    if (!this.isSlowed || sentAt <= this.#slowedAt) return;
    this.#pausesInARow = 0;
    this.#rate += SPEED_UP * (1 + ++this.#answersInARow / CLEAN_RUN);
    if (this.#rate > UNLIMITED_ABOVE && now >= this.#nextTurnAt) this.#rate = Number.POSITIVE_INFINITY;
  }

  refused(sentAt: number, retryAfterMs = 0): void {
    const now = performance.now();
    let pauseMs = retryAfterMs;
    // Requests that were under way at the last refusal say nothing about the new rate.
    if (sentAt > this.#slowedAt) {
      const rate = this.isSlowed ? this.#rate : Math.max(this.#answeredAt.length, MIN_FIRST_RATE);
      // Refusals with no answer between them mean a spent allowance, which needs a longer pause and no lower rate.
      if (this.#pausesInARow === 0) this.#rate = Math.max(rate * SLOW_DOWN, MIN_RATE);
      pauseMs = Math.max(pauseMs, Math.min(FIRST_PAUSE_MS * 2 ** this.#pausesInARow++, MAX_PAUSE_MS));
      this.#slowedAt = now;
      this.#answersInARow = 0;
    }
    this.#nextTurnAt = Math.max(this.#nextTurnAt, now + pauseMs);
  }

  /** Lets every waiting request go. */
  lift(): void {
    this.#rate = Number.POSITIVE_INFINITY;
    this.#nextTurnAt = 0;
    this.#callNext();
  }

  #callNext(): void {
    clearTimeout(this.#timer);
    for (const go of this.#waiting) {
      const now = performance.now();
      if (now < this.#nextTurnAt) {
        this.#timer = setTimeout(() => this.#callNext(), Math.ceil(this.#nextTurnAt - now));
        return;
      }
      this.#nextTurnAt = Math.max(this.#nextTurnAt, now - SLACK_MS) + 1000 / this.#rate;
      this.#waiting.delete(go);
      go();
    }
  }
}
