import { errorCode, PinpressError } from '../support/errors.ts';

/** A reply that is not a success. */
export class HttpError extends Error {
  override name = 'HttpError';
  readonly status: number;
  readonly retryAfterMs: number | undefined;

  constructor(response: Pick<Response, 'status' | 'headers'>, detail?: string) {
    super(`HTTP ${response.status}${detail ? `: ${detail}` : ''}`);
    this.status = response.status;
    const header = response.headers.get('retry-after')?.trim() ?? '';
    const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
    this.retryAfterMs = Number.isNaN(wait) ? undefined : Math.max(wait, 0);
  }

  get mayPass(): boolean {
    return this.status === 408 || this.status === 429 || (this.status >= 500 && this.status !== 501);
  }
}

/** A reply that no honest server gives, so asking again is pointless. */
export class BadReplyError extends Error {
  override name = 'BadReplyError';
}

export async function readCapped(body: AsyncIterable<Uint8Array> | null, maxBytes: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw new BadReplyError(`sent more than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function readBody(response: Response, maxBytes: number): Promise<Buffer> {
  return readCapped(response.body as AsyncIterable<Uint8Array> | null, maxBytes);
}

/** Doubles with each attempt, with jitter so that parallel callers spread out. */
export function backOff(attempt: number, first = 200): number {
  return first * 2 ** attempt * (0.75 + Math.random() / 2);
}

/** One address refused the connection. Worded as a reason, to stand in a longer message. */
export class ConnectionRefusedError extends Error {
  override name = 'ConnectionRefusedError';

  constructor(address: string) {
    super(`nothing is listening at ${new URL(address).origin}`);
  }
}

/** `fetch` wraps the socket's error, and a host with several addresses gives one error for each. */
export function isConnectionRefused(error: unknown): boolean {
  if (error instanceof ConnectionRefusedError || errorCode(error) === 'ECONNREFUSED') return true;
  if (error instanceof AggregateError) return error.errors.some(isConnectionRefused);
  return error instanceof Error && isConnectionRefused(error.cause);
}

/** Words a refused connection for a person; anything else passes through. */
export function explainRefusal(error: unknown, address: string): unknown {
  return isConnectionRefused(error) ? new ConnectionRefusedError(address) : error;
}

/** Every address that could have answered refused the connection. */
export class NothingListeningError extends PinpressError {
  constructor(addresses: string[], problems: PinpressError['problems'] = []) {
    const origins = addresses.map((address) => (URL.canParse(address) ? new URL(address).origin : address));
    super(
      `Nothing is listening at ${origins.join(' or ')}.`,
      'Start Kubo (ipfs daemon) or the gateway there, or name another source with --from: a CAR file, a gateway URL, or the RPC address of Kubo.',
      problems,
    );
  }
}
