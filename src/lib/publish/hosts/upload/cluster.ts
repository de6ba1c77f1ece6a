import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { authorization, quoteServer } from '../../../ipfs/endpoints.ts';
import { BadReplyError, explainRefusal, HttpError, readCapped } from '../../../net/errors.ts';
import { multipartFile, type Upload } from '../../../net/multipart.ts';
import { httpRequest, loadHttpClient } from '../../../net/transports.ts';
import { withDeadline } from '../../../support/concurrency.ts';
import { parseJsonOrNothing } from '../../../support/text.ts';
import type { Pinned } from '../../pins/ledger.ts';
import { IncompleteError, type UploadApi } from './provider.ts';

export interface ClusterOptions {
  /** The environment variable that holds the token. */
  tokenName: string;
  timeoutMs: number;
  pinTimeoutMs: number;
  signal: AbortSignal | undefined;
}

const statusSchema = z.object({
  name: z.string().catch(''),
  peer_map: z.record(
    z.string(),
    z.object({ status: z.string(), error: z.string().catch(''), timestamp: z.string().catch('') }),
  ),
});
const errorSchema = z.object({ message: z.string() });

const MAX_REPLY_BYTES = 2 ** 24;
const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 5000;
const ADD = 'add?format=car&stream-channels=false';
const WRONG_ADDRESS = "is this IPFS Cluster's REST API? The address of a provider with Kubo's API ends in /api/v0";

/** A pin as a whole, over the peers that are to hold it. */
interface ClusterPin {
  name: string;
  isPinned: boolean;
  /** Set once every such peer has given up. */
  fault: string | undefined;
  /** When the peers' statuses last changed. */
  changedAt: string;
}

/** IPFS Cluster's REST API. */
export class ClusterUploadApi implements UploadApi {
  readonly #address: string;
  readonly #options: ClusterOptions;

  constructor(address: string, options: ClusterOptions) {
    this.#address = address;
    this.#options = options;
  }

  async nameOfPin(cid: string): Promise<string | undefined> {
    const pin = await this.#find(cid);
    return pin?.isPinned ? pin.name : undefined;
  }

  async unpin(cid: string, name: string): Promise<boolean> {
    if ((await this.#find(cid))?.name !== name) return false;
    await this.#call('DELETE', `pins/${cid}`);
    return true;
  }

  async sendPart(car: Uint8Array): Promise<void> {
    await this.#call('POST', `${ADD}&no-pin=true`, car);
  }

  async sendAndPin(car: Upload, cid: string, name: string, timeoutMs: number): Promise<Pinned> {
    const before = await this.#find(cid);
    // Adding renames a pin, so one that is still under way keeps its owner's name.
    const label = before?.name || name;
    await this.#call('POST', `${ADD}&name=${encodeURIComponent(label)}`, car);
    const deadline = Date.now() + timeoutMs;
    for (let wait = FIRST_POLL_MS; ; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
      await sleep(wait, undefined, { signal: this.#options.signal });
      const pin = await this.#find(cid);
      if (pin?.isPinned) return {};
      // A cluster that batches its changes shows an earlier attempt's failure for a while yet.
      if (pin?.fault && pin.changedAt !== before?.changedAt)
        throw new IncompleteError(`it could not pin ${cid}: ${pin.fault}`);
      if (Date.now() >= deadline) throw new IncompleteError(`it has not pinned ${cid} after --pin-timeout`);
    }
  }

  async #find(cid: string): Promise<ClusterPin | undefined> {
    const reply = statusSchema.safeParse(await this.#call('GET', `pins/${cid}`));
    if (!reply.success) throw new BadReplyError(`the reply is not as expected; ${WRONG_ADDRESS}`);
    const holders = Object.values(reply.data.peer_map).filter(({ status }) => !['remote', 'unpinned'].includes(status));
    const [first] = holders;
    if (!first) return undefined;
    const hasFailed = holders.every(({ status }) => status.endsWith('error'));
    return {
      name: reply.data.name,
      isPinned: holders.some(({ status }) => status === 'pinned'),
      changedAt: holders.map(({ timestamp }) => timestamp).join(),
      fault: hasFailed ? quoteServer(first.error || first.status, this.#options.tokenName) : undefined,
    };
  }

  async #call(method: 'GET' | 'POST' | 'DELETE', route: string, car?: Upload): Promise<unknown> {
    const { tokenName, timeoutMs, pinTimeoutMs } = this.#options;
    await loadHttpClient();
    const form = car && multipartFile(car);
    const headers = { ...authorization(process.env[tokenName]), ...form?.headers };
    return withDeadline(method === 'GET' ? timeoutMs : pinTimeoutMs, [this.#options.signal], async (signal) => {
      const request = { method, headers, signal, body: form?.body ?? null };
      const { statusCode: status, body } = await httpRequest(`${this.#address}/${route}`, request).catch((error) => {
        throw explainRefusal(error, this.#address);
      });
      const reply = parseJsonOrNothing(await readCapped(body, MAX_REPLY_BYTES));
      if (status < 300) return reply;
      const said = quoteServer(errorSchema.safeParse(reply).data?.message ?? '', tokenName);
      const hint = { 401: `check ${tokenName}`, 403: `check ${tokenName}`, 404: WRONG_ADDRESS }[status];
      throw new HttpError({ status, headers: new Headers() }, [said, hint && `(${hint})`].filter(Boolean).join(' '));
    });
  }
}
