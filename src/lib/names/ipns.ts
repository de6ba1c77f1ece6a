import type { CID } from 'multiformats/cid';
import { KuboRpc, UnknownCommandError } from '../ipfs/kubo-rpc.ts';
import type { Dht } from '../ipfs/p2p/dht.ts';
import { parsePeer } from '../ipfs/p2p/peer-address.ts';
import { canonicalId, parsePeerId } from '../ipfs/peer-id.ts';
import type { Endpoint } from '../ipfs/sources/index.ts';
import {
  BadReplyError,
  explainRefusal,
  HttpError,
  isConnectionRefused,
  NothingListeningError,
  readBody,
} from '../net/errors.ts';
import { httpFetch } from '../net/transports.ts';
import { withDeadline } from '../support/concurrency.ts';
import { messageOf, PinpressError } from '../support/errors.ts';
import type { NameSources } from './name-sources.ts';
import { endpointsOf } from './name-sources.ts';

export interface IpnsAnswer {
  value: string;
  /** In decimal. None where Kubo gave its word in place of a record. */
  sequence: string | undefined;
  /** In milliseconds since 1970. */
  expires?: number | undefined;
}

export const RECORD_TYPE = 'application/vnd.ipfs.ipns-record';
const MAX_RECORD_BYTES = 10_240;
/** How long slower sources get to bring a newer record, once one has answered. */
const GRACE_MS = 2000;
/** A walk through the DHT is many requests. */
const DHT_TIMEOUTS = 3;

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
  const { value, sequence, validity } = unmarshalIPNSRecord(bytes);
  return { value, sequence: String(sequence), expires: Date.parse(validity) || undefined };
}

export async function recordOverHttp(id: string, url: string, signal: AbortSignal): Promise<IpnsAnswer> {
  const response = await httpFetch(url, { headers: { accept: RECORD_TYPE, 'cache-control': 'no-cache' }, signal });
  if (!response.ok) throw new HttpError(response);
  return verifyRecord(id, await readBody(response, MAX_RECORD_BYTES));
}

/** One step only, so that each name on the way is checked by us. */
export async function resolveWithKubo(kubo: KuboRpc, name: string): Promise<string> {
  return (await kubo.one<{ Path: string }>('name/resolve', { arg: `/ipns/${name}`, nocache: true, recursive: false }))
    .Path;
}

export async function recordFromKubo(id: string, kubo: KuboRpc): Promise<IpnsAnswer> {
  // Only an online Kubo, of 0.40 or later, hands out the record.
  const record = await kubo.bytes('name/get', { arg: canonicalId(id) }).catch((error) => {
    if (!(error instanceof UnknownCommandError || messageOf(error).includes('online mode'))) throw error;
  });
  return record
    ? verifyRecord(id, record)
    : { value: await resolveWithKubo(kubo, canonicalId(id)), sequence: undefined };
}

/** Someone to ask for a name's record. The DHT gives one answer for each peer that holds it. */
interface Holder {
  address: string;
  ask(signal: AbortSignal): AsyncIterable<IpnsAnswer>;
}

function asking(address: string, ask: (signal: AbortSignal) => Promise<IpnsAnswer>): Holder {
  return {
    address,
    async *ask(signal) {
      yield await ask(signal);
    },
  };
}

/** The key under which the DHT keeps a name's record. */
export function routingKeyOf(id: string): Uint8Array {
  return Buffer.concat([Buffer.from('/ipns/'), (parsePeerId(id) as CID).multihash.bytes]);
}

/** Ends by throwing why there are no more. */
export async function* recordsInDht(id: string, dht: Dht, signal: AbortSignal): AsyncGenerator<IpnsAnswer> {
  let fault: unknown = new Error('no peer has its record');
  for await (const record of dht.getRecords(routingKeyOf(id), signal)) {
    try {
      yield await verifyRecord(id, record);
    } catch (error) {
      fault = error;
    }
  }
  throw fault;
}

async function holdersOf(id: string, sources: NameSources): Promise<Holder[]> {
  const { network, timeoutMs } = sources;
  const endpoints = await endpointsOf(sources);
  const addressesOf = (wanted: Endpoint['kind']): string[] =>
    endpoints.filter(({ kind }) => kind === wanted).map(({ address }) => address);
  const overHttp = (address: string, url: string): Holder =>
    asking(address, (signal) => recordOverHttp(id, url, signal));
  const dhts = await network.dhts(addressesOf('peer').map((address) => parsePeer(address, '--from')));
  return [
    ...addressesOf('kubo').map((address) =>
      asking(address, (signal) => recordFromKubo(id, new KuboRpc(address, timeoutMs, signal))),
    ),
    ...addressesOf('gateway').map((address) =>
      overHttp(address, `${address}/ipns/${canonicalId(id)}?format=ipns-record`),
    ),
    ...(await network.routers()).map((router) => overHttp(router.address, router.recordUrl(id))),
    ...dhts.map((dht): Holder => ({ address: dht.address, ask: (signal) => recordsInDht(id, dht, signal) })),
  ];
}

/** Asks every source at once, and gives their answers: at least one. */
export async function lookUpIpns(id: string, sources: NameSources): Promise<IpnsAnswer[]> {
  const holders = await holdersOf(id, sources);
  const answers: IpnsAnswer[] = [];
  const reasons: string[] = [];
  const refused: string[] = [];
  const usesDht = holders.some(({ address }) => !URL.canParse(address));

  await withDeadline(sources.timeoutMs * (usesDht ? DHT_TIMEOUTS : 1), [sources.signal], async (signal, stop) => {
    let grace: NodeJS.Timeout | undefined;
    const listen = async ({ address, ask }: Holder): Promise<void> => {
      try {
        for await (const answer of ask(signal)) {
          answers.push(answer);
          grace ??= setTimeout(() => stop(new Error('another source answered')), GRACE_MS);
        }
      } catch (error) {
        if (isConnectionRefused(error)) refused.push(address);
        const cause = signal.aborted ? signal.reason : explainRefusal(error, address);
        reasons.push(`${address}: ${messageOf(cause)}`);
      }
    };
    await Promise.all(holders.map(listen));
    clearTimeout(grace);
  });

  sources.signal?.throwIfAborted();
  if (answers.length > 0) return answers;
  if (sources.endpoints.length > 0 && refused.length === holders.length)
    throw new NothingListeningError(refused.sort());
  throw new PinpressError(
    `The IPNS name ${id} did not resolve (${reasons.sort().join('; ') || 'there is nobody to ask'}).`,
    remedyForUnresolved(sources),
  );
}

function remedyForUnresolved({ nameServer }: NameSources): string {
  const others = 'a Kubo node, a peer or a gateway with --from';
  return nameServer
    ? `Check this machine's connection, the id, and that ${nameServer} is its People Post server. Or name ${others}, or a delegated router with --router.`
    : `Check this machine's connection, and the name. Or name ${others}, a delegated router with --router, or a People Post server with --name-server.`;
}
