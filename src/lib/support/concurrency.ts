import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';

let lastTurn = 0;

/** Cached work never waits on anything, so it must step aside now and then for timers, sockets and signals. */
export async function yieldToEventLoop(signal?: AbortSignal): Promise<void> {
  if (performance.now() - lastTurn > 15) {
    await nextTurn();
    lastTurn = performance.now();
  }
  signal?.throwIfAborted();
}

/** Yields results in order, keeping up to `width` calls running ahead of the consumer. */
export async function* mapAhead<T, R>(
  items: Iterable<T>,
  width: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const running: Promise<R>[] = [];
  for (const item of items) {
    const result = work(item);
    // The failure is thrown in its turn, below; until then it must not count as unhandled.
    result.catch(() => {});
    running.push(result);
    if (running.length >= width) yield await (running.shift() as Promise<R>);
  }
  for (const result of running) yield await result;
}

/** Runs `work` on every item, `width` at a time. After a failure nothing new starts, and what is running ends first. */
export async function mapParallel<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = new Array(items.length);
  const failures: unknown[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await work(items[index] as T);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
  return results;
}

/**
 * Runs `work` with a signal that fires after `ms`, with any of `parents`, or when `work` ends. `AbortSignal.any` is avoided because a
 * long-lived parent keeps every signal made from it.
 */
export async function withDeadline<T>(
  ms: number,
  parents: (AbortSignal | undefined)[],
  work: (signal: AbortSignal, abort: (reason: Error) => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const abortWithParent = (): void => controller.abort(parents.find((parent) => parent?.aborted)?.reason);
  const timer = Number.isFinite(ms) ? setTimeout(() => controller.abort(new TimeoutError(ms)), ms) : undefined;
  for (const parent of parents) {
    if (parent?.aborted) abortWithParent();
    else parent?.addEventListener('abort', abortWithParent);
  }
  try {
    return await work(controller.signal, (reason) => controller.abort(reason));
  } catch (error) {
    // Node's own AbortError hides why the signal fired.
    const wasAborted = controller.signal.aborted && (error as Error).name === 'AbortError';
    throw wasAborted ? controller.signal.reason : error;
  } finally {
    clearTimeout(timer);
    for (const parent of parents) parent?.removeEventListener('abort', abortWithParent);
    controller.abort();
  }
}

export class TimeoutError extends Error {
  override name = 'TimeoutError';

  constructor(ms: number) {
    super(`no complete answer in ${Number((ms / 1000).toFixed(1))} s`);
  }
}

/** Gives a function that runs `make` the first time that it is called, and gives that result ever after. */
export function lazily<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** Waits for `work`, which others may share, only until `signal` fires. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abandon = (): void => reject(signal.reason);
    if (signal.aborted) abandon();
    signal.addEventListener('abort', abandon, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abandon));
  });
}
