import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { keyOf, parseCid } from '../../../ipfs/cid.ts';
import { authorization, quoteServer } from '../../../ipfs/endpoints.ts';
import { BadReplyError, backOff, HttpError, readBody } from '../../../net/errors.ts';
import { httpFetch } from '../../../net/transports.ts';
import { withDeadline } from '../../../support/concurrency.ts';
import { parseJsonOrNothing } from '../../../support/text.ts';

const statusSchema = z.object({
  requestid: z.string(),
  status: z.string(),
  created: z.string().catch(''),
  pin: z.object({ cid: z.string(), name: z.string().catch('') }),
  delegates: z.array(z.string()).catch([]),
  info: z.object({ status_details: z.string() }).optional().catch(undefined),
});
const pageSchema = z.object({ count: z.number(), results: z.array(statusSchema).nullish() });
const errorSchema = z.object({ error: z.object({ reason: z.string(), details: z.string().optional() }) });

export type PinStatus = z.output<typeof statusSchema>;

export interface ServiceOptions {
  /** The environment variable that holds the token. */
  tokenName: string;
  timeoutMs: number;
  retries: number;
  signal?: AbortSignal | undefined;
}

const MAX_REPLY_BYTES = 2 ** 24;
const MAX_WAIT_MS = 60_000;
const MAX_PAGES = 100;

function keyOfAny(text: string): string | undefined {
  const cid = parseCid(text);
  return cid && keyOf(cid);
}

/** The calls of the Pinning Service API. */
export class ServiceApi {
  readonly address: string;
  readonly #options: ServiceOptions;

  constructor(address: string, options: ServiceOptions) {
    this.address = address.replace(/\/pins$/, '');
    this.#options = options;
  }

  /** The service's words, fit for a log. */
  quote(text: string): string {
    return quoteServer(text, this.#options.tokenName);
  }

  async #once(method: string, route: string, body: object | undefined, signal: AbortSignal): Promise<unknown> {
    const { tokenName } = this.#options;
    const headers = {
      ...authorization(process.env[tokenName]),
      accept: 'application/json',
      ...(body && { 'content-type': 'application/json' }),
    };
    const response = await httpFetch(`${this.address}/pins${route}`, {
      method,
      headers,
      body: body ? JSON.stringify(body) : null,
      signal,
      redirect: 'error',
    });
    const reply = parseJsonOrNothing(await readBody(response, MAX_REPLY_BYTES));
    if (response.ok || (method === 'DELETE' && response.status === 404)) return reply;
    const said = this.quote(Object.values(errorSchema.safeParse(reply).data?.error ?? {}).join(': '));
    const hint = [401, 403].includes(response.status) ? `(check ${tokenName})` : '';
    throw new HttpError(response, [said, hint].filter(Boolean).join(' '));
  }

  async #call<T>(schema: z.ZodType<T>, method: string, route: string, body?: object): Promise<T> {
    const { timeoutMs, retries, signal } = this.#options;
    for (let attempt = 0; ; attempt++) {
      try {
        const reply = schema.safeParse(
          await withDeadline(timeoutMs, [signal], (limited) => this.#once(method, route, body, limited)),
        );
        if (reply.success) return reply.data;
        throw new BadReplyError("the reply is not a pinning service's");
      } catch (error) {
        const refusal = error instanceof HttpError ? error : undefined;
        const mayPass = refusal ? refusal.mayPass : !(error instanceof BadReplyError);
        // A POST that may have arrived is not repeated, as that would make a second pin.
        const mayRepeat = method === 'POST' ? refusal?.status === 429 : mayPass;
        const wait = refusal?.retryAfterMs ?? backOff(attempt);
        if (!mayRepeat || attempt >= retries || wait > MAX_WAIT_MS) throw error;
        await sleep(wait, undefined, { signal });
      }
    }
  }

  /** Every request for `cid`, in any state. IPFS Cluster neither sorts its pages nor leaves out `before` itself. */
  async list(cid: string): Promise<PinStatus[]> {
    const found = new Map<string, PinStatus>();
    const query = new URLSearchParams({ cid, status: 'queued,pinning,pinned,failed', limit: '1000' });
    for (let page = 0; page < MAX_PAGES; page++) {
      const known = found.size;
      const { count, results } = await this.#call(pageSchema, 'GET', `?${query}`);
      for (const result of results ?? []) found.set(result.requestid, result);
      const [oldest] = (results ?? []).map(({ created }) => created).sort((a, b) => Date.parse(a) - Date.parse(b));
      if (!oldest || count <= (results?.length ?? 0) || found.size === known) break;
      query.set('before', oldest);
    }
    return [...found.values()].filter(({ pin }) => keyOfAny(pin.cid) === keyOfAny(cid));
  }

  get(request: string): Promise<PinStatus> {
    return this.#call(statusSchema, 'GET', `/${encodeURIComponent(request)}`);
  }

  add(pin: { cid: string; name: string; origins: string[] }, replacing?: string): Promise<PinStatus> {
    return this.#call(statusSchema, 'POST', replacing ? `/${encodeURIComponent(replacing)}` : '', pin);
  }

  async remove(request: string): Promise<void> {
    await this.#call(z.unknown(), 'DELETE', `/${encodeURIComponent(request)}`);
  }
}
