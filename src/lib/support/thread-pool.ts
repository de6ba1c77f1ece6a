import { Worker } from 'node:worker_threads';
import { messageOf, type PinpressError } from './errors.ts';

/** What a worker posts: `ready` once it has loaded, and then one answer for each task. */
export type WorkerMessage<Result> = 'ready' | { id: number; result: Result | undefined };

export interface PoolOptions {
  /** The file that each worker runs. */
  script: string;
  /** The error to fail with when a worker crashes. */
  describeCrash(reason: string): PinpressError;
  /** Keep tasks for a worker that is still loading, even if the caller could do them sooner. */
  waitForWorkers?: boolean;
  signal?: AbortSignal | undefined;
}

interface Job<Task, Result> {
  task: Task;
  resolve(result: Result | undefined): void;
  reject(reason: unknown): void;
}

interface Thread<Task, Result> {
  worker: Worker;
  isReady: boolean;
  jobs: Map<number, Job<Task, Result>>;
}

/** Enough that a worker does not run dry while the main thread is busy with something long. */
const TASKS_PER_WORKER = 24;
/** What the main thread has, with Node's own reserve on top, so that recursion ends at about the same depth. */
const STACK_MB = 1.15;

/** Shares tasks between worker threads and the thread that owns the pool, which does those that are handed back. */
export class ThreadPool<Task, Result> {
  readonly #options: PoolOptions;
  readonly #threads: Thread<Task, Result>[] = [];
  readonly #waiting: Job<Task, Result>[] = [];
  readonly #abort = (): void => this.#fail(this.#options.signal?.reason);
  #nextId = 0;
  #turn: NodeJS.Immediate | undefined;
  #failure: { reason: unknown } | undefined;

  constructor(options: PoolOptions) {
    this.#options = options;
    if (options.signal?.aborted) this.#abort();
    else options.signal?.addEventListener('abort', this.#abort);
  }

  /** Starts workers until there are this many. */
  growTo(workers: number): void {
    while (this.#threads.length < workers && !this.#failure) this.#threads.push(this.#start());
  }

  /** A worker's result, or nothing when it is the caller's turn to do the task itself. */
  offer(task: Task): Promise<Result | undefined> {
    if (this.#failure) return Promise.reject(this.#failure.reason);
    if (this.#threads.length === 0) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      this.#waiting.push({ task, resolve, reject });
      this.#dispatch();
    });
  }

  /** Ends every worker. Tasks that are not done fail. */
  async close(): Promise<void> {
    this.#fail(new Error('the worker threads were stopped'));
    await Promise.all(this.#threads.map(({ worker }) => worker.terminate()));
  }

  #start(): Thread<Task, Result> {
    const { script, describeCrash } = this.#options;
    const worker = new Worker(script, { execArgv: [], resourceLimits: { stackSizeMb: STACK_MB } });
    const thread: Thread<Task, Result> = { worker, isReady: false, jobs: new Map() };
    const crash = (error: unknown): void => this.#fail(describeCrash(messageOf(error)));
    worker.on('error', crash).on('messageerror', crash);
    worker.on('exit', (code) => crash(`it ended with code ${code}`));
    worker.on('message', (message: WorkerMessage<Result>) => {
      if (message === 'ready') {
        thread.isReady = true;
      } else {
        thread.jobs.get(message.id)?.resolve(message.result);
        thread.jobs.delete(message.id);
      }
      this.#dispatch();
    });
    return thread;
  }

  #leastBusy(): Thread<Task, Result> | undefined {
    const free = this.#threads.filter(({ isReady, jobs }) => isReady && jobs.size < TASKS_PER_WORKER);
    return free.sort((a, b) => a.jobs.size - b.jobs.size)[0];
  }

  #dispatch(): void {
    while (this.#waiting.length > 0) {
      const thread = this.#leastBusy();
      if (!thread) break;
      const job = this.#waiting.shift() as Job<Task, Result>;
      const id = this.#nextId++;
      thread.jobs.set(id, job);
      thread.worker.postMessage({ id, task: job.task });
    }
    const mustWait = this.#options.waitForWorkers && this.#threads.some(({ isReady }) => !isReady);
    if (this.#waiting.length > 0 && !mustWait) this.#turn ??= setImmediate(() => this.#handBack());
  }

  /** One task for each turn of the event loop, so that workers are heard and fed in between. */
  #handBack(): void {
    this.#turn = undefined;
    this.#waiting.shift()?.resolve(undefined);
    this.#dispatch();
  }

  #fail(reason: unknown): void {
    if (this.#failure) return;
    this.#failure = { reason };
    this.#options.signal?.removeEventListener('abort', this.#abort);
    for (const job of this.#waiting.splice(0)) job.reject(reason);
    for (const { worker, jobs } of this.#threads) {
      for (const job of jobs.values()) job.reject(reason);
      void worker.terminate();
    }
  }
}
