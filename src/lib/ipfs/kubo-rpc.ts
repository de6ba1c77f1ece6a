import type { Dispatcher } from 'undici';
import { BadReplyError, explainRefusal, HttpError, readCapped } from '../net/errors.ts';
import type { Upload } from '../net/multipart.ts';
import { multipartFile } from '../net/multipart.ts';
import { httpRequest, loadHttpClient } from '../net/transports.ts';
import { withDeadline } from '../support/concurrency.ts';
import { parseJsonOrNothing } from '../support/text.ts';
import { authorization, quoteServer } from './endpoints.ts';

/** A list gives the parameter once for each of its values. */
type Parameters = Record<string, string | string[] | boolean>;

export interface Call {
  timeoutMs?: number;
  upload?: Upload;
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

const KUBO_SECRET = 'PINPRESS_KUBO_AUTH';
const isUnauthorised = (status: number): boolean => status === 401 || status === 403;

/** Kubo's words, fit for a log. */
export function kuboMessage(text: string, status = 200, secretName = KUBO_SECRET): string {
  return quoteServer(text, secretName) + (isUnauthorised(status) ? ` (check ${secretName})` : '');
}

function failureOf(
  command: string,
  response: Dispatcher.ResponseData,
  body: Buffer,
  secretName: string,
): Error | undefined {
  const status = response.statusCode;
  const quote = (text: string): string => kuboMessage(text, status, secretName);
  const streamError = response.trailers['x-stream-error'] ?? response.headers['x-stream-error'];
  if (status === 200) return streamError ? new KuboError(`${command}: ${quote(String(streamError))}`) : undefined;
  if (status === 404) return new UnknownCommandError(`${command}: HTTP 404; ${WRONG_ADDRESS}`);

  const said = (parseJsonOrNothing(body) as { Message?: unknown } | undefined)?.Message;
  const isAboutCommand = typeof said === 'string' && !isUnauthorised(status) && status !== 413;
  if (isAboutCommand) return new KuboError(`${command}: ${quote(said)}`);
  const refusal = new HttpError({ status, headers: new Headers() }, quote(body.toString('utf8', 0, 2000)));
  refusal.message = `${command}: ${refusal.message}`;
  return refusal;
}

/**
 * Kubo's commands whose failure must not be missed. Once a reply has begun, Kubo reports errors in an HTTP trailer,
 * which `fetch`, and so `kubo-rpc-client`, cannot see. Blocks need no such care, as each is checked against its hash.
 */
export class KuboRpc {
  readonly address: string;
  readonly #timeoutMs: number;
  readonly #signal: AbortSignal | undefined;
  readonly #secretName: string;

  /** `secretName` is the environment variable that holds the credentials. */
  constructor(address: string, timeoutMs: number, signal?: AbortSignal, secretName = KUBO_SECRET) {
    this.address = address;
    this.#timeoutMs = timeoutMs;
    this.#signal = signal;
    this.#secretName = secretName;
  }

  /** The node's words, fit for a log. */
  quote(text: string): string {
    return quoteServer(text, this.#secretName);
  }

  async bytes(
    command: string,
    parameters: Parameters = {},
    { timeoutMs = this.#timeoutMs, upload }: Call = {},
  ): Promise<Buffer> {
    await loadHttpClient();
    const query = new URLSearchParams();
    for (const [name, values] of Object.entries(parameters)) {
      for (const value of [values].flat()) query.append(name, String(value));
    }
    const form = upload && multipartFile(upload);
    const headers = { ...authorization(process.env[this.#secretName]), ...form?.headers };
    return withDeadline(timeoutMs, [this.#signal], async (signal) => {
      const response = await httpRequest(`${this.address}/${command}?${query}`, {
        method: 'POST',
        headers,
        signal,
        body: form?.body ?? null,
      }).catch((error) => {
        throw explainRefusal(error, this.address);
      });
      const body = await readCapped(response.body, MAX_REPLY_BYTES).catch((error) => {
        throw signal.aborted ? signal.reason : error;
      });
      const failure = failureOf(command, response, body, this.#secretName);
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
