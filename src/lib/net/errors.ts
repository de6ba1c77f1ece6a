import type { Code } from '../support/diagnostics.ts';
import { errorCode, PinpressError } from '../support/errors.ts';

export interface Reply {
  status: number;
  headers: { get(name: string): string | null | undefined };
  body: Buffer;
}

export const UNAUTHORISED = [401, 403];

/** A reply that is not a success. `detail` is fit for a log, and `body` is not. */
export class HttpError extends Error {
  override name = 'HttpError';
  readonly status: number;
  readonly body: Buffer;
  readonly detail: string;
  readonly retryAfterMs: number | undefined;

  constructor({ status, headers, body }: Reply, detail = '') {
    super(`HTTP ${status}${detail ? `: ${detail}` : ''}`);
    this.status = status;
    this.body = body;
    this.detail = detail;
    const header = headers.get('retry-after')?.trim() ?? '';
    const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
    this.retryAfterMs = Number.isNaN(wait) ? undefined : Math.max(wait, 0);
  }

  /** The server turned the request away unread, so even one that changes something may be sent again. */
  get saysComeBack(): boolean {
    return this.status === 429 || (this.status === 503 && this.retryAfterMs !== undefined);
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): error is HttpError =>
  error instanceof HttpError && statuses.includes(error.status);

/** A reply that no honest server gives, so asking again is pointless. */
export class BadReplyError extends Error {
  override name = 'BadReplyError';
}

export class TooLargeError extends BadReplyError {
  constructor(maxBytes: number) {
    super(`sent more than ${maxBytes} bytes`);
  }
}

export function mayPass(error: unknown): boolean {
  if (!(error instanceof HttpError)) return !(error instanceof BadReplyError);
  return error.status === 408 || error.status === 429 || (error.status >= 500 && error.status !== 501);
}

/** One address refused the connection. Worded as a reason, to stand in a longer message. */
export class ConnectionRefusedError extends Error {
  override name = 'ConnectionRefusedError';

  constructor(address: string | URL) {
    super(`nothing is listening at ${new URL(address).origin}`);
  }
}

/** `fetch` wraps the socket's error, and a host with several addresses gives one error for each. */
export function isConnectionRefused(error: unknown): boolean {
  if (error instanceof ConnectionRefusedError || errorCode(error) === 'ECONNREFUSED') return true;
  if (error instanceof AggregateError) return error.errors.some(isConnectionRefused);
  return error instanceof Error && isConnectionRefused(error.cause);
}

/** Every address that could have answered refused the connection. */
export class NothingListeningError extends PinpressError {
  override readonly code: Code = 'nothing-listening';

  constructor(addresses: string[], problems: PinpressError['problems'] = []) {
    const origins = addresses.map((address) => (URL.canParse(address) ? new URL(address).origin : address));
    super(
      `Nothing is listening at ${origins.join(' or ')}.`,
      'Start Kubo (ipfs daemon) or the gateway there, or name another source with --from: a CAR file, a gateway URL, or the RPC address of Kubo.',
      problems,
    );
  }
}
