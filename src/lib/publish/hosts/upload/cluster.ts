import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { quoteServer } from '../../../net/credentials.ts';
import { BadReplyError, type Reply } from '../../../net/errors.ts';
import { type Access, request } from '../../../net/http-client.ts';
import type { Upload } from '../../../net/multipart.ts';
import { parseJsonOrNothing } from '../../../support/text.ts';
import { IncompleteError, type UploadApi } from './provider.ts';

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

function wordsIn({ status, body }: Reply): string {
  const said = errorSchema.safeParse(parseJsonOrNothing(body)).data?.message ?? '';
  return status === 404 ? `${said} (${WRONG_ADDRESS})` : said;
}

/** IPFS Cluster's REST API. */
export function clusterApi(address: string, access: Access, pinTimeoutMs: number): UploadApi {
  const quick = { ...access, maxBytes: MAX_REPLY_BYTES, wordsIn };
  const change = async (method: 'POST' | 'DELETE', route: string, upload?: Upload): Promise<void> => {
    await request(`${address}/${route}`, { ...quick, timeoutMs: pinTimeoutMs, method, upload });
  };

  async function find(cid: string): Promise<ClusterPin | undefined> {
    const { body } = await request(`${address}/pins/${cid}`, quick);
    const reply = statusSchema.safeParse(parseJsonOrNothing(body));
    if (!reply.success) throw new BadReplyError(`the reply is not as expected; ${WRONG_ADDRESS}`);
    const holders = Object.values(reply.data.peer_map).filter(({ status }) => !['remote', 'unpinned'].includes(status));
    const [first] = holders;
    if (!first) return undefined;
    const hasFailed = holders.every(({ status }) => status.endsWith('error'));
    return {
      name: reply.data.name,
      isPinned: holders.some(({ status }) => status === 'pinned'),
      changedAt: holders.map(({ timestamp }) => timestamp).join(),
      fault: hasFailed ? quoteServer(first.error || first.status, access.secretName) : undefined,
    };
  }

  return {
    async nameOfPin(cid) {
      const pin = await find(cid);
      return pin?.isPinned ? pin.name : undefined;
    },
    async unpin(cid, name) {
      if ((await find(cid))?.name !== name) return false;
      await change('DELETE', `pins/${cid}`);
      return true;
    },
    sendPart: (car) => change('POST', `${ADD}&no-pin=true`, car),
    async sendAndPin(car, cid, name, timeoutMs) {
      const before = await find(cid);
      // Adding renames a pin, so one that is still under way keeps its owner's name.
      const label = before?.name || name;
      await change('POST', `${ADD}&name=${encodeURIComponent(label)}`, car);
      const deadline = Date.now() + timeoutMs;
      for (let wait = FIRST_POLL_MS; ; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
        await sleep(wait, undefined, { signal: access.signal });
        const pin = await find(cid);
        if (pin?.isPinned) return {};
        // A cluster that batches its changes shows an earlier attempt's failure for a while yet.
        if (pin?.fault && pin.changedAt !== before?.changedAt)
          throw new IncompleteError(`it could not pin ${cid}: ${pin.fault}`);
        if (Date.now() >= deadline) throw new IncompleteError(`it has not pinned ${cid} after --pin-timeout`);
      }
    },
  };
}
