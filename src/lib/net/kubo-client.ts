import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { KuboRPCClient } from 'kubo-rpc-client';
import { CID } from 'multiformats/cid';
import { lazily } from '../support/concurrency.ts';
import { messageOf } from '../support/errors.ts';
import { TooLargeError } from './errors.ts';
import type { Transport } from './transports.ts';

const REQUEST_SENT = 'undici:client:sendHeaders';
const HEADER_BYTES = 65_536;

/**
 * Ends a `fetch` whose reply passes `maxBytes`, by watching the socket that undici names on its diagnostics channel.
 * kubo-rpc-client buffers a block of any size, and has no limit, stream or custom `fetch` to offer instead.
 * tests/net/kubo-client.test.ts fails if either library stops working this way.
 */
async function capReply<T>(pathPart: string, maxBytes: number, request: () => Promise<T>): Promise<T> {
  let meter: NodeJS.Timeout | undefined;
  let overran = false;
  const onSent = (message: unknown): void => {
    const { request: sent, socket } = message as { request: { path: string }; socket: Socket };
    if (meter || !sent.path.includes(pathPart)) return;
    const ceiling = socket.bytesRead + maxBytes + HEADER_BYTES;
    meter = setInterval(() => {
      overran = socket.bytesRead > ceiling;
      if (overran) socket.destroy();
    }, 10);
  };
  subscribe(REQUEST_SENT, onSent);
  try {
    return await request();
  } catch (error) {
    throw overran ? new TooLargeError(maxBytes) : error;
  } finally {
    unsubscribe(REQUEST_SENT, onSent);
    clearInterval(meter);
  }
}

/** The client is slow to import, so only runs that talk to Kubo pay for it. */
export const loadKuboClient = lazily(async () => (await import('kubo-rpc-client')).create);

/** For `block/get` at one node. It knows no proxy, as the client can only use the global dispatcher. */
export function viaKuboClient(address: string): Transport {
  let client: KuboRPCClient | undefined;
  return async (url, { headers, signal }, maxBytes) => {
    const create = await loadKuboClient();
    client ??= create({ url: address, headers });
    const { block } = client;
    const cid = CID.parse(new URL(url).searchParams.get('arg') as string);
    try {
      const bytes = await capReply(`/block/get?arg=${cid}`, maxBytes, () => block.get(cid, signal ? { signal } : {}));
      return { status: 200, headers: new Map(), body: [bytes] };
    } catch (error) {
      const { response } = error as { response?: Response };
      if (!response) throw error;
      return { status: response.status, headers: response.headers, body: [Buffer.from(messageOf(error))] };
    }
  };
}
