import type { LimitFunction } from 'p-limit';
import { backOff } from '../../net/http-client.ts';
import { untilAborted } from '../../support/concurrency.ts';

/** Built on the global timer, which tests can replace. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  return untilAborted(elapsed, signal).finally(() => clearTimeout(timer));
}

/** The wait after so many failures in a row. It stops growing, so that a source that is back is soon noticed. */
export const waitAfter = (failures: number): number => Math.min(backOff(failures - 1), 2000);

/** One block's place among those fetched at once. It is given up whenever the block has no request under way. */
export class Seat {
  readonly #limit: LimitFunction;
  #holders = 0;
  #taken: Promise<() => void> | undefined;

  constructor(limit: LimitFunction) {
    this.#limit = limit;
  }

  async hold<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    this.#holders++;
    this.#taken ??= new Promise((seated) => this.#limit(() => new Promise<void>((leave) => seated(leave))));
    const taken = this.#taken;
    try {
      await untilAborted(taken, signal);
      return await work();
    } finally {
      if (--this.#holders === 0) {
        this.#taken = undefined;
        taken.then((leave) => leave());
      }
    }
  }
}
