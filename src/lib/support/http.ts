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
