/** Adds up the milliseconds spent in each phase of a run. */
export class PhaseTimer {
  readonly timings: Record<string, number> = {};
  #phaseStart = performance.now();

  /** Counts the time since the last call towards `phase`. */
  end(phase: string): void {
    const now = performance.now();
    this.timings[phase] = (this.timings[phase] ?? 0) + Math.round(now - this.#phaseStart);
    this.#phaseStart = now;
  }
}
