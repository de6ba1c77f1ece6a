// Runs Pagefind as a service, which numbers pages in the order given. As a command it numbers them in the order that
// the disk lists them. Its own Node wrapper has one indexer for each process, and reads the user's settings.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { findPackage, PACKAGE_DIR } from '../../config/installation.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import { messageOf, type PinpressError, pinpressError } from '../../support/errors.ts';
import { POSTS_PER_GROUP } from '../shared/layout.ts';

export interface SearchDocument {
  /** Comes back with each result. */
  url: string;
  html: string;
}

type Reply =
  | { type: 'GetFiles'; files: { path: string; content: string }[] }
  | { type: 'Error'; message: string }
  | { type: 'NewIndex' | 'IndexedFile' };

const INDEX_FILES = /\.pf_\w+$/;
/** Indexing a sealed segment takes some 500 MB. */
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
const CONFIG = { force_language: 'und', include_characters: '' };
/** The exit code that Windows gives where other systems send SIGILL. */
const ILLEGAL_INSTRUCTION = 0xc000001d;
const REINSTALL = 'Install pinpress again without --omit=optional, on a disk from which programs may be run.';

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
    throw pinpressError(
      'pagefind-cannot-run',
      `Pagefind is not installed for ${process.platform} on ${process.arch}.`,
      REINSTALL,
    );
  }
}

/** A message is JSON in base64, and ends with a comma. Replies come in order, so their ids are not needed. */
function request(type: string, fields: object = {}): Buffer {
  const json = JSON.stringify({ message_id: 0, payload: { type, index_id: 0, ...fields } });
  return Buffer.from(`${Buffer.from(json).toString('base64')},`, 'latin1');
}

/** The files of the index, or nothing if the service ends before it gives them. */
async function filesIn(replies: Readable): Promise<NamedBytes[] | undefined> {
  let unfinished = '';
  for await (const chunk of replies.setEncoding('latin1')) {
    const messages: string[] = chunk.split(',');
    messages[0] = unfinished + messages[0];
    unfinished = messages.pop() as string;
    for (const message of messages) {
      const reply: Reply = JSON.parse(Buffer.from(message, 'base64').toString()).payload;
      if (reply.type === 'Error') throw new Error(`Pagefind refused a request: ${reply.message}`);
      if (reply.type !== 'GetFiles') continue;
      return reply.files
        .filter((file) => INDEX_FILES.test(file.path))
        .map((file) => ({ path: file.path.replaceAll('\\', '/'), content: Buffer.from(file.content, 'base64') }));
    }
  }
  return undefined;
}

function explainEnd(code: number | null, killedBy: NodeJS.Signals | null, stderr: string): PinpressError {
  if (killedBy === 'SIGILL' || code === ILLEGAL_INSTRUCTION)
    return pinpressError(
      'pagefind-cannot-run',
      'This processor lacks instructions that Pagefind, the search indexer, needs.',
      "Build on another machine: on x64 it needs those of Intel's Haswell (2013), such as AVX2. In a virtual machine, choose the host's processor type.",
    );
  return pinpressError(
    'pagefind-failed',
    `Pagefind failed: ${stderr.trim().slice(-500) || killedBy || `exit code ${code}`}`,
    'Check that there is free memory; indexing takes up to 1 GB.',
  );
}

async function serve(requests: Buffer[], signal: AbortSignal | undefined): Promise<NamedBytes[]> {
  const program = findBinary();
  // With an environment of its own and in its own folder, it finds no settings of the user's.
  const service = spawn(program, ['--service'], {
    cwd: path.dirname(program),
    env: { PAGEFIND_UNSTABLE_INDEX_CHUNK_SIZE: String(PLACES_PER_CHUNK) },
    windowsHide: true,
    signal,
  });
  const ended = once(service, 'close').catch((error) => {
    signal?.throwIfAborted();
    throw pinpressError('pagefind-cannot-run', `Pagefind could not be started (${messageOf(error)}).`, REINSTALL);
  });
  // A broken pipe means that the service has ended, and how it ended says more.
  service.stdin.on('error', () => {});
  for (const message of requests) service.stdin.write(message);
  // It stops as soon as its input does, so that stays open until the files are here.
  const reading = filesIn(service.stdout).finally(() => service.stdin.destroy());
  const [files, [code, killedBy], stderr] = await Promise.all([reading, ended, text(service.stderr)]);
  if (!files) throw explainEnd(code, killedBy, stderr);
  return files;
}

/** Indexes segments, as many at a time as the machine has room for. */
export class Pagefind {
  readonly #signal: AbortSignal | undefined;
  /** One core is left to the main thread, which feeds the indexers and writes the pages. */
  readonly #indexers = pLimit(Math.max(1, Math.min(availableParallelism() - 1, MAX_INDEXERS)));
  /** The next segment's documents are made while the indexers work, so that they never wait. */
  readonly #prepared = pLimit(MAX_INDEXERS + 1);

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  /** Indexes the documents in their order, and gives the files of the index without Pagefind's own browser code. */
  index(documents: AsyncIterable<SearchDocument>): Promise<NamedBytes[]> {
    return this.#prepared(async () => {
      const pages: Buffer[] = [];
      for await (const { url, html } of documents) {
        this.#signal?.throwIfAborted();
        pages.push(request('AddFile', { url, file_contents: html.toWellFormed() }));
      }
      const config = { ...CONFIG, max_fragments: Math.ceil(pages.length / POSTS_PER_GROUP) };
      const run = (): Promise<NamedBytes[]> =>
        serve([request('NewIndex', { config }), ...pages, request('GetFiles')], this.#signal);
      return pages.length < MIN_POSTS_TO_QUEUE ? run() : this.#indexers(run);
    });
  }
}
