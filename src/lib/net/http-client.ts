// Every HTTP request leaves through `request`. tests/net/one-client.unit.test.ts holds the rest of the code to that.
import { setTimeout as sleep } from 'node:timers/promises';
import { TimeoutError, withDeadline } from '../support/concurrency.ts';
import { authorization, quoteServer } from './credentials.ts';
import { HttpError, mayPass, type Reply, TooLargeError, UNAUTHORISED } from './errors.ts';
import { multipartFile, type Upload } from './multipart.ts';
import { loadUndici, type Transport, viaFetch, viaUndici } from './transports.ts';

/** How long to keep at a request. */
export interface Patience {
  /** For each try. Without it, only `signal` limits the time. */
  timeoutMs?: number;
  retries?: number;
  /** Silence costs a whole timeout each time, so it may be given fewer. */
  retriesAfterSilence?: number;
  /** A server that asks for a longer wait is down for this run. */
  longestWaitMs?: number;
  signal?: AbortSignal | undefined;
}

/** How to reach a server that takes credentials. */
export interface Access extends Patience {
  /** The environment variable that holds them. */
  secretName: string;
}

export interface RequestOptions extends Partial<Access> {
  method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  headers?: Record<string, string>;
  body?: Uint8Array | string | undefined;
  /** Sent as a form, in place of `body`. */
  upload?: Upload | undefined;
  maxBytes: number;
  /** Asks again after any fault that may pass. Otherwise the server must have said to come back. */
  repeatsAfterFaults?: boolean;
  /** The server's own words in a reply that is a failure, to be quoted in the error. */
  wordsIn?(reply: Reply): string;
  transport?: Transport | undefined;
}

const LONGEST_WAIT_MS = 60_000;
const ERROR_PAGE_BYTES = 65_536;

/** Doubles with each attempt, with jitter so that parallel callers spread out. */
export function backOff(attempt: number): number {
  return 200 * 2 ** attempt * (0.75 + Math.random() / 2);
}

async function readCapped(body: AsyncIterable<Uint8Array> | Uint8Array[] | null, maxBytes: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw new TooLargeError(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function failureOf(reply: Reply, { secretName, wordsIn }: RequestOptions): HttpError {
  const hint = secretName && UNAUTHORISED.includes(reply.status) ? ` (check ${secretName})` : '';
  return new HttpError(reply, (quoteServer(wordsIn?.(reply) ?? '', secretName) + hint).trim());
}

async function tryOnce(url: string, options: RequestOptions, signal: AbortSignal | undefined): Promise<Reply> {
  // Credentials are for one address, so they go by the transport that follows no redirect.
  const { method = 'GET', secretName, maxBytes, transport = secretName ? viaUndici : viaFetch } = options;
  const form = options.upload && multipartFile(options.upload);
  const sent = { ...authorization(secretName), ...options.headers, ...form?.headers };
  try {
    const outgoing = { method, headers: sent, body: form?.body ?? options.body ?? null, signal: signal ?? null };
    const { status, headers, body } = await transport(url, outgoing, maxBytes);
    if (status >= 200 && status < 300) return { status, headers, body: await readCapped(body, maxBytes) };
    // Reading it also keeps the connection open for the next request.
    const page = await readCapped(body, Math.max(maxBytes, ERROR_PAGE_BYTES)).catch(() => Buffer.alloc(0));
    throw failureOf({ status, headers, body: page }, options);
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  }
}

/** How long to wait before asking again, or nothing if that is pointless. */
function waitAfter(error: unknown, attempt: number, options: RequestOptions): number | undefined {
  const { retries = 0, retriesAfterSilence = retries, longestWaitMs = LONGEST_WAIT_MS } = options;
  const refusal = error instanceof HttpError ? error : undefined;
  const mayRepeat = options.repeatsAfterFaults ? mayPass(error) : refusal?.saysComeBack;
  if (!mayRepeat || attempt >= retries || (error instanceof TimeoutError && attempt >= retriesAfterSilence))
    return undefined;
  const wait = Math.max(refusal?.retryAfterMs ?? 0, Math.min(backOff(attempt), longestWaitMs));
  return wait <= longestWaitMs ? wait : undefined;
}

/** Gives a reply that is a success, read to its end. Any other is an `HttpError`. */
export async function request(url: string, options: RequestOptions): Promise<Reply> {
  const { timeoutMs, signal } = options;
  // Loading is no part of the server's time.
  if (!options.transport) await loadUndici();
  for (let attempt = 0; ; attempt++) {
    try {
      if (timeoutMs === undefined) return await tryOnce(url, options, signal);
      return await withDeadline(timeoutMs, [signal], (limited) => tryOnce(url, options, limited));
    } catch (error) {
      const wait = waitAfter(error, attempt, options);
      if (wait === undefined) throw error;
      await sleep(wait, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
}
