import { quoteServer } from '../net/credentials.ts';
import { BadReplyError, HttpError, hasStatus, type Reply, UNAUTHORISED } from '../net/errors.ts';
import { type Access, type Patience, type RequestOptions, request } from '../net/http-client.ts';
import { parseJsonOrNothing } from '../support/text.ts';
import { KUBO_SECRET } from './endpoints.ts';

/** A list gives the parameter once for each of its values. */
type Parameters = Record<string, string | string[] | boolean>;

type Call = Pick<RequestOptions, 'timeoutMs' | 'upload'>;

const MAX_REPLY_BYTES = 2 ** 28;
const WRONG_ADDRESS = "is this Kubo's RPC address, and not its gateway?";

/** Kubo gives one status and one code for every failure, so these can be told apart only by its words. */
const SAYINGS = {
  'no-block': /not found locally|could not find/,
  'no-pin': /not pinned|not found/i,
  offline: /online mode/,
};

/** Kubo understood the command, and says that it failed. */
export class KuboError extends Error {
  override name = 'KuboError';
}

export const kuboSays = (error: unknown, what: keyof typeof SAYINGS): boolean =>
  error instanceof Error && SAYINGS[what].test(error.message);

function messageIn(body: Buffer): string | undefined {
  const said = (parseJsonOrNothing(body) as { Message?: unknown } | undefined)?.Message;
  return typeof said === 'string' ? said : undefined;
}

export const kuboWordsIn = ({ body }: Reply): string => messageIn(body) ?? body.toString('utf8', 0, 2000);

function failureOf(command: string, error: HttpError): Error {
  const isAboutCommand =
    messageIn(error.body) !== undefined && ![...UNAUTHORISED, 404, 413, 429].includes(error.status);
  if (isAboutCommand) return new KuboError(`${command}: ${error.detail}`);
  error.message = `${command}: ${error.status === 404 ? `HTTP 404; ${WRONG_ADDRESS}` : error.message}`;
  return error;
}

/**
 * Kubo's commands whose failure must not be missed. Once a reply has begun, Kubo reports errors in an HTTP trailer,
 * which `fetch`, and so `kubo-rpc-client`, cannot see. Blocks need no such care, as each is checked against its hash.
 */
export class KuboRpc {
  readonly #address: string;
  readonly #access: Access;

  constructor(address: string, access: Access | Patience) {
    this.#address = address;
    this.#access = { secretName: KUBO_SECRET, ...access };
  }

  /** The node's words, fit for a log. */
  quote(text: string): string {
    return quoteServer(text, this.#access.secretName);
  }

  async bytes(command: string, parameters: Parameters = {}, call?: Call): Promise<Buffer> {
    const query = new URLSearchParams();
    for (const [name, values] of Object.entries(parameters)) {
      for (const value of [values].flat()) query.append(name, String(value));
    }
    const options = { ...this.#access, ...call, maxBytes: MAX_REPLY_BYTES, wordsIn: kuboWordsIn };
    const { headers, body } = await request(`${this.#address}/${command}?${query}`, {
      ...options,
      method: 'POST',
    }).catch((error) => {
      throw error instanceof HttpError ? failureOf(command, error) : error;
    });
    const streamError = headers.get('x-stream-error');
    if (streamError) throw new KuboError(`${command}: ${this.quote(streamError)}`);
    return body;
  }

  /** True if a Kubo is at this address, even one that refuses our credentials. */
  answers(): Promise<boolean> {
    return this.one('version').then(
      () => true,
      (error) => error instanceof KuboError || hasStatus(error, ...UNAUTHORISED),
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
