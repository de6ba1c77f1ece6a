import { availableParallelism } from 'node:os';
import path from 'node:path';
import { BUILD_DIR } from '../config/installation.ts';
import { type PinpressError, pinpressError, usageError } from '../support/errors.ts';
import { ThreadPool } from '../support/thread-pool.ts';
import type { Composed, ComposeRequest } from './compose.ts';

/** A worker must load and warm up its own copy of the parser, which takes about as long as rendering this much text. */
const CHARACTERS_PER_WORKER = 3_000_000;
/** The main thread cannot read posts fast enough for more, and each has a heap of its own. */
const MAX_THREADS = 4;
const MAX_STATED_THREADS = 64;
/** The size of a blog is not judged by fewer posts than this. */
const MIN_SAMPLE = 32;

function statedThreads(): number | undefined {
  const stated = process.env.PINPRESS_THREADS;
  if (!stated) return undefined;
  const threads = /^\d+$/.test(stated) ? Number(stated) : 0;
  if (threads >= 1 && threads <= MAX_STATED_THREADS) return threads;
  throw usageError(
    'bad-setting',
    `PINPRESS_THREADS is "${stated}", which is not a whole number from 1 to ${MAX_STATED_THREADS}.`,
    'Correct it, or unset it to let pinpress choose.',
  );
}

function describeCrash(reason: string): PinpressError {
  return pinpressError(
    'thread-crashed',
    `A thread that renders posts crashed: ${reason}.`,
    'Check that there is free memory, or set PINPRESS_THREADS=1 to build without worker threads.',
  );
}

/** The worker threads that render one batch of posts. They start only once it is clear that they will pay. */
export class Composers {
  readonly #pool: ThreadPool<ComposeRequest, Composed>;
  readonly #statedThreads = statedThreads();
  readonly #spareCores = Math.min(availableParallelism(), MAX_THREADS) - 1;
  readonly #expectedPosts: number;
  #posts = 0;
  #characters = 0;

  constructor(expectedPosts: number, signal: AbortSignal | undefined) {
    this.#expectedPosts = expectedPosts;
    this.#pool = new ThreadPool({
      script: path.join(BUILD_DIR, 'compose-worker.js'),
      describeCrash,
      waitForWorkers: this.#statedThreads !== undefined,
      signal,
    });
  }

  /** Gives nothing where the caller should do the work itself. */
  offer(request: ComposeRequest): Promise<Composed | undefined> {
    this.#posts++;
    this.#characters += request.article.content.length;
    this.#pool.growTo(this.#workersWanted());
    return this.#pool.offer(request);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  #workersWanted(): number {
    if (this.#statedThreads) return Math.min(this.#statedThreads - 1, this.#expectedPosts);
    if (this.#posts < MIN_SAMPLE) return 0;
    const charactersLeft = (this.#characters / this.#posts) * (this.#expectedPosts - this.#posts);
    return Math.min(this.#spareCores, Math.floor(charactersLeft / CHARACTERS_PER_WORKER));
  }
}
