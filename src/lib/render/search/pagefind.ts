import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import { findPackage, PACKAGE_DIR } from '../../config/installation.ts';
import type { Cache, NamedBytes } from '../../storage/cache.ts';
import { errorCode, PinpressError } from '../../support/errors.ts';
import { listFiles, readFolder } from '../../support/files.ts';
import { POSTS_PER_GROUP } from './layout.ts';

export interface SearchDocument {
  /** Comes back as the result's URL. */
  name: string;
  html: string;
}

/** What Pagefind says of posts that have only pictures or punctuation. */
const FOUND_NO_WORDS = 'was not able to build an index';
const INDEX_FILES = /\.pf_\w+$/;
/** Indexing a sealed segment takes some 400 MB. */
const MAX_INDEXERS = 2;
/** A segment with fewer posts than this is over too soon to be worth queueing. */
const MIN_POSTS_TO_QUEUE = 256;
/**
 * How many places of words fill a file of the index, of which a search downloads one from each segment for each word.
 * Pagefind's 20,000 weigh some 35 KB, and take longer to compress.
 */
const PLACES_PER_CHUNK = 3500;
/**
 * No punctuation is part of a word: folding.ts decides which signs matter. The language is "undetermined", so words
 * are neither stemmed nor cut by a dictionary; the browser finds a word's other forms.
 */
const FLAGS = ['--site=site', '--output-path=index', '--force-language=und', '--include-characters=', '--silent'];

function findBinary(): string {
  const isWindows = process.platform === 'win32';
  const platform = isWindows ? 'windows' : process.platform;
  const extension = isWindows ? '.exe' : '';
  try {
    const wrapper = fs.realpathSync(findPackage('pagefind', PACKAGE_DIR) as string);
    return createRequire(path.join(wrapper, 'index.js')).resolve(
      `@pagefind/${platform}-${process.arch}/bin/pagefind_extended${extension}`,
    );
  } catch {
    throw new PinpressError(
      `Pagefind is not installed for ${process.platform} on ${process.arch}.`,
      'Install pinpress again without --omit=optional.',
    );
  }
}

/** Runs the binary itself: the Node API has one indexer for each process, and takes its documents more slowly. */
export class Pagefind {
  readonly #cache: Cache;
  readonly #signal: AbortSignal | undefined;
  /** At first one core is left to the main thread, which feeds the indexers and writes the pages. */
  readonly #indexers = pLimit(Math.max(1, Math.min(availableParallelism() - 1, MAX_INDEXERS)));
  /** The next segment's documents are written while the indexers work, so that they never wait. */
  readonly #prepared = pLimit(MAX_INDEXERS + 1);

  constructor(cache: Cache, signal: AbortSignal | undefined) {
    this.#cache = cache;
    this.#signal = signal;
  }

  useEveryCore(): void {
    this.#indexers.concurrency = Math.min(availableParallelism(), MAX_INDEXERS);
  }

  /** Indexes the documents, and gives the files of the index without Pagefind's own browser code. */
  index(documents: AsyncIterable<SearchDocument>): Promise<NamedBytes[]> {
    return this.#prepared(() =>
      this.#cache.scratch(async (dir) => {
        const out = path.join(dir, 'index');
        for (const folder of [path.join(dir, 'site'), out]) fs.mkdirSync(folder);
        const inputs: string[] = [];
        for await (const { name, html } of documents) {
          this.#signal?.throwIfAborted();
          const input = `${dir}/site/${name}`;
          fs.writeFileSync(input, html);
          inputs.push(input);
        }
        const run = (): Promise<void> => this.#run(dir, inputs.length);
        await (inputs.length < MIN_POSTS_TO_QUEUE ? run() : this.#indexers(run));
        // Twice as quick as leaving them to the removal of the folder.
        for (const input of inputs) fs.unlinkSync(input);
        const kept = listFiles(out).filter((file) => INDEX_FILES.test(file));
        return readFolder(out, kept);
      }),
    );
  }

  async #run(dir: string, count: number): Promise<void> {
    const program = findBinary();
    try {
      // With an environment of its own and in an empty folder, it finds no settings of the user's.
      await promisify(execFile)(program, [...FLAGS, `--max-fragments=${Math.ceil(count / POSTS_PER_GROUP)}`], {
        cwd: dir,
        env: { PAGEFIND_UNSTABLE_INDEX_CHUNK_SIZE: String(PLACES_PER_CHUNK) },
        signal: this.#signal,
      });
    } catch (error) {
      this.#signal?.throwIfAborted();
      const { stderr, signal: killedBy } = error as { stderr?: string; signal?: string };
      if (stderr?.includes(FOUND_NO_WORDS)) return;
      throw new PinpressError(
        `Pagefind failed: ${stderr?.trim().slice(-500) || killedBy || errorCode(error)}`,
        `Check that there is free memory, and free space in ${this.#cache.dir}.`,
      );
    }
  }
}
