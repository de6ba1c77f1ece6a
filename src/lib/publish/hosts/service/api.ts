import * as z from 'zod';
import { keyOf, parseCid } from '../../../ipfs/cid.ts';
import { quoteServer } from '../../../net/credentials.ts';
import { BadReplyError, hasStatus, type Reply } from '../../../net/errors.ts';
import { type Access, request } from '../../../net/http-client.ts';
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

const MAX_REPLY_BYTES = 2 ** 24;
const MAX_PAGES = 100;

const wordsIn = ({ body }: Reply): string =>
  Object.values(errorSchema.safeParse(parseJsonOrNothing(body)).data?.error ?? {}).join(': ');

function keyOfAny(text: string): string | undefined {
  const cid = parseCid(text);
  return cid && keyOf(cid);
}

/** The calls of the Pinning Service API. */
export class ServiceApi {
  readonly address: string;
  readonly #access: Access;

  constructor(address: string, access: Access) {
    this.address = address.replace(/\/pins$/, '');
    this.#access = access;
  }

  /** The service's words, fit for a log. */
  quote(text: string): string {
    return quoteServer(text, this.#access.secretName);
  }

  async #call<T>(schema: z.ZodType<T>, method: 'GET' | 'POST' | 'DELETE', route: string, json?: object): Promise<T> {
    const { body } = await request(`${this.address}/pins${route}`, {
      ...this.#access,
      method,
      headers: { accept: 'application/json', ...(json && { 'content-type': 'application/json' }) },
      body: json && JSON.stringify(json),
      maxBytes: MAX_REPLY_BYTES,
      // A POST that may have arrived is not repeated, as that would make a second pin.
      repeatsAfterFaults: method !== 'POST',
      wordsIn,
    });
    const reply = schema.safeParse(parseJsonOrNothing(body));
    if (!reply.success) throw new BadReplyError("the reply is not a pinning service's");
    return reply.data;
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

  get(id: string): Promise<PinStatus> {
    return this.#call(statusSchema, 'GET', `/${encodeURIComponent(id)}`);
  }

  add(pin: { cid: string; name: string; origins: string[] }, replacing?: string): Promise<PinStatus> {
    return this.#call(statusSchema, 'POST', replacing ? `/${encodeURIComponent(replacing)}` : '', pin);
  }

  async remove(id: string): Promise<void> {
    await this.#call(z.unknown(), 'DELETE', `/${encodeURIComponent(id)}`).catch((error) => {
      if (!hasStatus(error, 404)) throw error;
    });
  }
}
