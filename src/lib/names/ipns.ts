import type { CID } from 'multiformats/cid';
import { KuboRpc, kuboSays } from '../ipfs/kubo-rpc.ts';
import type { Dht } from '../ipfs/p2p/dht.ts';
import { parsePeer } from '../ipfs/p2p/peer-address.ts';
import { canonicalId, parsePeerId } from '../ipfs/peer-id.ts';
import type { Endpoint } from '../ipfs/sources/index.ts';
import { BadReplyError, hasStatus, isConnectionRefused, NothingListeningError } from '../net/errors.ts';
import { type Patience, request } from '../net/http-client.ts';
import { withDeadline } from '../support/concurrency.ts';
import { messageOf, pinpressError } from '../support/errors.ts';
import type { NameSources } from './name-sources.ts';
import { endpointsOf } from './name-sources.ts';

export interface IpnsAnswer {
  value: string;
  /** In decimal. None where Kubo gave its word in place of a record. */
  sequence: string | undefined;
  /** In milliseconds since 1970. */
  expires?: number | undefined;
}

const RECORD_TYPE = 'application/vnd.ipfs.ipns-record';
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

export async function recordOverHttp(id: string, url: string, patience?: Patience): Promise<IpnsAnswer> {
  const headers = { accept: RECORD_TYPE, 'cache-control': 'no-cache' };
  return verifyRecord(id, (await request(url, { ...patience, headers, maxBytes: MAX_RECORD_BYTES })).body);
}

/** One step only, so that each name on the way is checked by us. */
export async function resolveWithKubo(kubo: KuboRpc, name: string): Promise<string> {
  return (await kubo.one<{ Path: string }>('name/resolve', { arg: `/ipns/${name}`, nocache: true, recursive: false }))
    .Path;
}

async function recordFromKubo(id: string, kubo: KuboRpc): Promise<IpnsAnswer> {
  // Only an online Kubo, of 0.40 or later, hands out the record.
  const record = await kubo.bytes('name/get', { arg: canonicalId(id) }).catch((error) => {
    if (!(hasStatus(error, 404) || kuboSays(error, 'offline'))) throw error;
  });
  return record
    ? verifyRecord(id, record)
    : { value: await resolveWithKubo(kubo, canonicalId(id)), sequence: undefined };
}

/** Somewhere that keeps one name's signed record for others to find. */
export interface RecordStore {
  address: string;
  /** Valid records, of which the DHT gives one for each peer that holds it. It may end by throwing why it has no more. */
  get(signal: AbortSignal): AsyncIterable<IpnsAnswer>;
  /** Only where it takes records. */
  put?: ((record: Uint8Array, signal: AbortSignal) => Promise<unknown>) | undefined;
}

export type RecordSources = Pick<NameSources, 'endpoints' | 'network' | 'timeoutMs' | 'signal'>;

function kuboStore(id: string, address: string, patience: Patience): RecordStore {
  const rpc = (signal: AbortSignal): KuboRpc => new KuboRpc(address, { ...patience, signal });
  return {
    address,
    async *get(signal) {
      yield await recordFromKubo(id, rpc(signal));
    },
    put: (upload, signal) => rpc(signal).bytes('routing/put', { arg: `/ipns/${id}` }, { upload }),
  };
}

function httpStore(id: string, address: string, url: string, patience: Patience, takesRecords = false): RecordStore {
  const put = { ...patience, method: 'PUT', headers: { 'content-type': RECORD_TYPE }, maxBytes: 2 ** 20 } as const;
  return {
    address,
    async *get(signal) {
      yield await recordOverHttp(id, url, { ...patience, signal });
    },
    put: takesRecords ? (body, signal) => request(url, { ...put, body, signal }) : undefined,
  };
}

function dhtStore(id: string, dht: Dht): RecordStore {
  const key = Buffer.concat([Buffer.from('/ipns/'), (parsePeerId(id) as CID).multihash.bytes]);
  return {
    address: dht.address,
    async *get(signal) {
      let fault: unknown = new Error('no peer has its record');
      for await (const record of dht.getRecords(key, signal)) {
        try {
          yield await verifyRecord(id, record);
        } catch (error) {
          fault = error;
        }
      }
      throw fault;
    },
    put: (record, signal) => dht.putRecord(key, record, signal),
  };
}

/** The nodes, gateways, routers and DHTs of a run. A peer is a way into the DHT where no bootstrap peer is named. */
export async function recordStoresOf(id: string, sources: RecordSources): Promise<RecordStore[]> {
  const { network, timeoutMs } = sources;
  const { patience } = network;
  const endpoints = await endpointsOf(sources);
  const addressesOf = (wanted: Endpoint['kind']): string[] =>
    endpoints.filter(({ kind }) => kind === wanted).map(({ address }) => address);
  const dhts = await network.dhts(addressesOf('peer').map((address) => parsePeer(address, '--from')));
  const routers = await network.routers();
  const gatewayPath = `/ipns/${canonicalId(id)}?format=ipns-record`;
  return [
    ...addressesOf('kubo').map((address) => kuboStore(id, address, { ...patience, timeoutMs })),
    ...addressesOf('gateway').map((address) => httpStore(id, address, address + gatewayPath, patience)),
    ...routers.map((router) => httpStore(id, router.address, router.recordUrl(id), patience, router.keepsRecords)),
    ...dhts.map((dht) => dhtStore(id, dht)),
  ];
}

/** Asks every source at once, and gives their answers: at least one. */
export async function lookUpIpns(id: string, sources: NameSources): Promise<IpnsAnswer[]> {
  const stores = await recordStoresOf(id, sources);
  const answers: IpnsAnswer[] = [];
  const reasons: string[] = [];
  const refused: string[] = [];
  const usesDht = stores.some(({ address }) => !URL.canParse(address));

  await withDeadline(sources.timeoutMs * (usesDht ? DHT_TIMEOUTS : 1), [sources.signal], async (signal, stop) => {
    let grace: NodeJS.Timeout | undefined;
    const listen = async ({ address, get }: RecordStore): Promise<void> => {
      try {
        for await (const answer of get(signal)) {
          answers.push(answer);
          grace ??= setTimeout(() => stop(new Error('another source answered')), GRACE_MS);
        }
      } catch (error) {
        if (isConnectionRefused(error)) refused.push(address);
        reasons.push(`${address}: ${messageOf(signal.aborted ? signal.reason : error)}`);
      }
    };
    await Promise.all(stores.map(listen));
    clearTimeout(grace);
  });

  sources.signal?.throwIfAborted();
  if (answers.length > 0) return answers;
  if (sources.endpoints.length > 0 && refused.length === stores.length) throw new NothingListeningError(refused.sort());
  throw pinpressError(
    'name-not-resolved',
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
