import type { KuboRPCClient } from 'kubo-rpc-client';
import { HttpError, readBody } from '../../net/errors.ts';
import { proxyFor } from '../../net/proxy.ts';
import { httpFetch, loadHttpClient } from '../../net/transports.ts';
import { capReply } from '../../net/undici-reply-cap.ts';
import { messageOf } from '../../support/errors.ts';
import { authorization, parseKubo } from '../endpoints.ts';
import { kuboMessage } from '../kubo-rpc.ts';
import type { Remote, SourceKind } from './source.ts';

const ABSENT = /not found locally|could not find/;
const MULTIADDR_START = /^\/(ip4|ip6|dns[46]?)\//;
const RPC_URL = /^https?:.*\/api\/v0\/?$/i;

/** The client is slow to import, so only runs that talk to Kubo pay for it. */
async function kuboClient(address: string): Promise<KuboRPCClient> {
  const { create } = await import('kubo-rpc-client');
  return create({ url: address, headers: authorization(process.env.PINPRESS_KUBO_AUTH) });
}

/** kubo-rpc-client can only use the global dispatcher, which is not ours to change. */
function kuboBehindProxy(address: string): Remote {
  return {
    name: `Kubo at ${address}`,
    prepare: loadHttpClient,
    async fetchBlock(cid, maxBytes, signal) {
      const headers = authorization(process.env.PINPRESS_KUBO_AUTH);
      const response = await httpFetch(`${address}/block/get?arg=${cid}`, { method: 'POST', headers, signal });
      if (response.ok) return readBody(response, maxBytes);
      const text = String(await readBody(response, 65_536).catch(() => ''));
      if (ABSENT.test(text)) return undefined;
      throw new HttpError(response, kuboMessage(text, response.status));
    },
  };
}

export function kuboAt(address: string): Remote {
  if (proxyFor(address)) return kuboBehindProxy(address);
  let client: Promise<KuboRPCClient> | undefined;
  const prepare = (): Promise<KuboRPCClient> => {
    client ??= kuboClient(address);
    return client;
  };
  return {
    name: `Kubo at ${address}`,
    prepare,
    async fetchBlock(cid, maxBytes, signal) {
      const { block } = await prepare();
      try {
        return await capReply(`/block/get?arg=${cid}`, maxBytes, () => block.get(cid, { signal }));
      } catch (error) {
        if (ABSENT.test(messageOf(error))) return undefined;
        const { response } = error as { response?: Response };
        throw response ? new HttpError(response, kuboMessage(messageOf(error), response.status)) : error;
      }
    },
  };
}

/** A Kubo node, asked over its RPC API. */
export const kubo: SourceKind = {
  parse: (text) => (MULTIADDR_START.test(text) || RPC_URL.test(text) ? parseKubo(text, '--from') : undefined),
  connect: kuboAt,
};
