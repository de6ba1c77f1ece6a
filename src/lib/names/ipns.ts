import { setTimeout as sleep } from 'node:timers/promises';
import type { CID } from 'multiformats/cid';
import { KuboRpc, UnknownCommandError } from '../ipfs/kubo-rpc.ts';
import { canonicalId, parsePeerId } from '../ipfs/peer-id.ts';
import type { Endpoint } from '../ipfs/sources/index.ts';
import { withDeadline } from '../support/concurrency.ts';
import { messageOf, PinpressError } from '../support/errors.ts';
import {
  BadReplyError,
  explainRefusal,
  HttpError,
  isConnectionRefused,
  NothingListeningError,
  readBody,
} from '../support/http.ts';

export interface NameSources {
  endpoints: Endpoint[];
  routers: string[];
  nameServer: string | undefined;
  timeoutMs: number;
  signal?: AbortSignal | undefined;
}

export interface IpnsAnswer {
  value: string;
  /** In decimal. None where Kubo gave its word in place of a record. */
  sequence: string | undefined;
}

const RECORD_TYPE = 'application/vnd.ipfs.ipns-record';
const MAX_RECORD_BYTES = 10_240;
/** How long slower sources get to bring a newer record, once one has answered. */
const GRACE_MS = 2000;

/** Checks the signature, that the key is the name's, and that the record has not expired. */
export async function verifyRecord(id: string, bytes: Uint8Array): Promise<IpnsAnswer> {
  const [{ multihashToIPNSRoutingKey, unmarshalIPNSRecord }, { ipnsValidator }] = await Promise.all([
    import('ipns'),
    import('ipns/validator'),
  ]);
  try {
    await ipnsValidator(
      multihashToIPNSRoutingKey((parsePeerId(id) as CID).multihash as Parameters<typeof multihashToIPNSRoutingKey>[0]),
      bytes,
    );
  } catch (error) {
    throw new BadReplyError(`sent a record that is not valid (${messageOf(error)})`);
  }
  const { value, sequence } = unmarshalIPNSRecord(bytes);
  return { value, sequence: String(sequence) };
}

async function fromHttp(id: string, url: string, signal: AbortSignal): Promise<IpnsAnswer> {
  const response = await fetch(url, { headers: { accept: RECORD_TYPE, 'cache-control': 'no-cache' }, signal });
  if (!response.ok) throw new HttpError(response);
  return verifyRecord(id, await readBody(response, MAX_RECORD_BYTES));
}

/** One step only, so that each name on the way is checked by us. */
export async function resolveWithKubo(kubo: KuboRpc, name: string): Promise<string> {
  return (await kubo.one<{ Path: string }>('name/resolve', { arg: `/ipns/${name}`, nocache: true, recursive: false }))
    .Path;
}

async function fromKubo(id: string, kubo: KuboRpc): Promise<IpnsAnswer> {
  // Only an online Kubo, of 0.40 or later, hands out the record.
  const record = await kubo.bytes('name/get', { arg: canonicalId(id) }).catch((error) => {
    if (!(error instanceof UnknownCommandError || messageOf(error).includes('online mode'))) throw error;
  });
  return record
    ? verifyRecord(id, record)
    : { value: await resolveWithKubo(kubo, canonicalId(id)), sequence: undefined };
}

function newerOf(first: IpnsAnswer, second: IpnsAnswer): IpnsAnswer {
  return BigInt(second.sequence ?? -1) > BigInt(first.sequence ?? -1) ? second : first;
}

/** Asks every source at once, and takes the highest sequence. */
export function lookUpIpns(
  id: string,
  { endpoints, routers, timeoutMs, signal: parent }: NameSources,
): Promise<IpnsAnswer> {
  const name = canonicalId(id);
  return withDeadline(timeoutMs, [parent], async (signal) => {
    const asked = [
      ...endpoints.flatMap(({ kind, address }) => {
        if (kind === 'kubo') return { address, reply: fromKubo(id, new KuboRpc(address, timeoutMs, signal)) };
        if (kind === 'gateway')
          return { address, reply: fromHttp(id, `${address}/ipns/${name}?format=ipns-record`, signal) };
        return [];
      }),
      ...routers.map((address) => ({
        address,
        reply: fromHttp(id, `${address.replace(/\/routing\/v1$/, '')}/routing/v1/ipns/${name}`, signal),
      })),
    ];
    const answers: IpnsAnswer[] = [];
    const reasons: string[] = [];
    const refused: string[] = [];
    const all = Promise.all(
      asked.map(async ({ address, reply }) => {
        try {
          answers.push(await reply);
        } catch (error) {
          if (isConnectionRefused(error)) refused.push(address);
          reasons.push(`${address}: ${messageOf(explainRefusal(error, address))}`);
        }
      }),
    );
    const graceOver = Promise.any(asked.map(({ reply }) => reply))
      .then(() => sleep(GRACE_MS, undefined, { signal }))
      .catch(() => all);
    await Promise.race([all, graceOver]);
    parent?.throwIfAborted();
    if (answers.length > 0) return answers.reduce(newerOf);
    if (endpoints.length > 0 && refused.length === asked.length) throw new NothingListeningError(refused.sort());
    throw new PinpressError(
      `The IPNS name ${id} did not resolve (${reasons.sort().join('; ') || 'there is nobody to ask'}).`,
      'Name a Kubo node or a gateway with --from, a delegated router with --router, or a People Post server with --name-server.',
    );
  });
}
