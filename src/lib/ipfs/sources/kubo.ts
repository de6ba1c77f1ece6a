import { request } from '../../net/http-client.ts';
import { loadKuboClient, viaKuboClient } from '../../net/kubo-client.ts';
import { proxyFor } from '../../net/proxy.ts';
import { loadUndici } from '../../net/transports.ts';
import { KUBO_SECRET, parseKubo } from '../endpoints.ts';
import { kuboSays, kuboWordsIn } from '../kubo-rpc.ts';
import type { Remote, SourceKind } from './source.ts';

const MULTIADDR_START = /^\/(ip4|ip6|dns[46]?)\//;
const RPC_URL = /^https?:.*\/api\/v0\/?$/i;

export function kuboAt(address: string): Remote {
  const transport = proxyFor(address) ? undefined : viaKuboClient(address);
  const options = { method: 'POST', secretName: KUBO_SECRET, wordsIn: kuboWordsIn, transport } as const;
  return {
    name: `Kubo at ${address}`,
    prepare: transport ? loadKuboClient : loadUndici,
    async fetchBlock(cid, maxBytes, signal) {
      try {
        return (await request(`${address}/block/get?arg=${cid}`, { ...options, maxBytes, signal })).body;
      } catch (error) {
        if (kuboSays(error, 'no-block')) return undefined;
        throw error;
      }
    },
  };
}

/** A Kubo node, asked over its RPC API. */
export const kubo: SourceKind = {
  parse: (text) => (MULTIADDR_START.test(text) || RPC_URL.test(text) ? parseKubo(text, '--from') : undefined),
  connect: kuboAt,
};
