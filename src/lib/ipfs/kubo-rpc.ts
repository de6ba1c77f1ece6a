import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { withDeadline } from '../support/concurrency.ts';
import { BadReplyError, explainRefusal, readCapped } from '../support/http.ts';
import { httpRequest, loadHttpClient } from '../support/http-client.ts';
import { oneLine, printable } from '../support/text.ts';
import { authorization, withoutSecret } from './endpoints.ts';

type Parameters = Record<string, string | boolean>;

export interface Call {
  timeoutMs?: number;
  upload?: AsyncIterable<Uint8Array>;
}

const MAX_REPLY_BYTES = 2 ** 28;

/** Kubo understood the command, and says that it failed. */
export class KuboError extends Error {
  override name = 'KuboError';
}

/** The address answers, and has no such command. */
export class UnknownCommandError extends Error {
  override name = 'UnknownCommandError';
}

const WRONG_ADDRESS = "is this Kubo's RPC address, and not its gateway?";

/** Kubo's words, fit for a log. */
export function kuboMessage(text: string, status?: number): string {
  const hint = status === 401 || status === 403 ? ' (check PINPRESS_KUBO_AUTH)' : '';
  return oneLine(printable(withoutSecret(text, process.env.PINPRESS_KUBO_AUTH))).slice(0, 300) + hint;
}

async function* multipart(boundary: string, file: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield Buffer.from(
    `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="site.car"\r\nContent-Type: application/octet-stream\r\n\r\n`,
  );
  yield* file;
  yield Buffer.from(`\r\n--${boundary}--\r\n`);
}

function failureOf(command: string, response: Dispatcher.ResponseData, body: Buffer): Error | undefined {
  const streamError = response.trailers['x-stream-error'] ?? response.headers['x-stream-error'];
  if (response.statusCode === 200)
    return streamError ? new KuboError(`${command}: ${kuboMessage(String(streamError))}`) : undefined;
  if (response.statusCode === 404) return new UnknownCommandError(`${command}: HTTP 404; ${WRONG_ADDRESS}`);
  try {
    return new KuboError(`${command}: ${kuboMessage(JSON.parse(body.toString()).Message)}`);
  } catch {
    return new Error(
      `${command}: HTTP ${response.statusCode}: ${kuboMessage(body.toString('utf8', 0, 2000), response.statusCode)}`,
    );
  }
}

/**
 * Kubo's commands whose failure must not be missed. Once a reply has begun, Kubo reports errors in an HTTP trailer,
 * which `fetch`, and so `kubo-rpc-client`, cannot see. Blocks need no such care, as each is checked against its hash.
 */
export class KuboRpc {
  readonly address: string;
  readonly #timeoutMs: number;
  readonly #signal: AbortSignal | undefined;

  constructor(address: string, timeoutMs: number, signal?: AbortSignal) {
    this.address = address;
    this.#timeoutMs = timeoutMs;
    this.#signal = signal;
  }

  async bytes(
    command: string,
    parameters: Parameters = {},
    { timeoutMs = this.#timeoutMs, upload }: Call = {},
  ): Promise<Buffer> {
    await loadHttpClient();
    const query = new URLSearchParams(Object.entries(parameters).map(([name, value]) => [name, String(value)]));
    const boundary = randomUUID();
    const headers = {
      ...authorization(process.env.PINPRESS_KUBO_AUTH),
      ...(upload && { 'content-type': `multipart/form-data; boundary=${boundary}` }),
    };
    return withDeadline(timeoutMs, [this.#signal], async (signal) => {
      const response = await httpRequest(`${this.address}/${command}?${query}`, {
        method: 'POST',
        headers,
        signal,
        body: upload ? Readable.from(multipart(boundary, upload), { objectMode: false }) : null,
      }).catch((error) => {
        throw explainRefusal(error, this.address);
      });
      const body = await readCapped(response.body, MAX_REPLY_BYTES).catch((error) => {
        throw signal.aborted ? signal.reason : error;
      });
      const failure = failureOf(command, response, body);
      if (failure) throw failure;
      return body;
    });
  }

  /** True if a Kubo is at this address, even one that refuses our credentials. */
  answers(): Promise<boolean> {
    return this.one('version').then(
      () => true,
      (error) => error instanceof KuboError || /HTTP 40[13]/.test(error.message),
    );
  }

  /** Every JSON object of the reply. */
  async all<T>(command: string, parameters?: Parameters, call?: Call): Promise<T[]> {
    const lines = (await this.bytes(command, parameters, call))
      .toString()
      .split('\n')
      .filter((line) => line.trim());
    try {
      return lines.map((line) => JSON.parse(line));
    } catch {
      throw new BadReplyError(`${command}: the reply is not JSON; ${WRONG_ADDRESS}`);
    }
  }

  async one<T>(command: string, parameters?: Parameters, call?: Call): Promise<T> {
    const [reply] = await this.all<T>(command, parameters, call);
    if (!reply) throw new BadReplyError(`${command}: the reply is empty`);
    return reply;
  }
}
