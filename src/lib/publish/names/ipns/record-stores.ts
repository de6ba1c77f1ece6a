import { KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import type { Network } from '../../../ipfs/network.ts';
import type { Dht } from '../../../ipfs/p2p/dht.ts';
import type { Peer } from '../../../ipfs/p2p/peer-address.ts';
import type { Router } from '../../../ipfs/routing/router.ts';
import type { IpnsAnswer } from '../../../names/ipns.ts';
import { RECORD_TYPE, recordFromKubo, recordOverHttp, recordsInDht, routingKeyOf } from '../../../names/ipns.ts';
import { HttpError } from '../../../net/errors.ts';
import { httpFetch } from '../../../net/transports.ts';

/** Somewhere that keeps a name's signed record for others to find. */
export interface RecordStore {
  address: string;
  put(record: Uint8Array, signal: AbortSignal): Promise<void>;
  /** The valid records that it has. Throws where it has none. */
  get(signal: AbortSignal): Promise<IpnsAnswer[]>;
}

function routerStore(id: string, router: Router): RecordStore {
  const url = router.recordUrl(id);
  return {
    address: router.address,
    async put(record, signal) {
      const body = Buffer.from(record);
      const response = await httpFetch(url, { method: 'PUT', headers: { 'content-type': RECORD_TYPE }, body, signal });
      await response.body?.cancel();
      if (!response.ok) throw new HttpError(response);
    },
    get: async (signal) => [await recordOverHttp(id, url, signal)],
  };
}

function dhtStore(id: string, dht: Dht): RecordStore {
  return {
    address: dht.address,
    put: (record, signal) => dht.putRecord(routingKeyOf(id), record, signal),
    async get(signal) {
      const answers: IpnsAnswer[] = [];
      try {
        for await (const answer of recordsInDht(id, dht, signal)) answers.push(answer);
      } catch (error) {
        if (answers.length === 0) throw error;
      }
      return answers;
    },
  };
}

function kuboStore(id: string, address: string, timeoutMs: number): RecordStore {
  return {
    address: `Kubo at ${address}`,
    async put(record, signal) {
      await new KuboRpc(address, timeoutMs, signal).bytes('routing/put', { arg: `/ipns/${id}` }, { upload: record });
    },
    get: async (signal) => [await recordFromKubo(id, new KuboRpc(address, timeoutMs, signal))],
  };
}

/** The routers and DHTs of a run, and the Kubo on this machine if that stands in for them. */
export async function recordStoresOf(
  id: string,
  network: Network,
  peers: Peer[],
  timeoutMs: number,
): Promise<RecordStore[]> {
  const localKubo = await network.localKubo();
  return [
    ...(localKubo ? [kuboStore(id, localKubo, timeoutMs)] : []),
    ...(await network.routers()).filter(({ keepsRecords }) => keepsRecords).map((router) => routerStore(id, router)),
    ...(await network.dhts(peers)).map((dht) => dhtStore(id, dht)),
  ];
}
