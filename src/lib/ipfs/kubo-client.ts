import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { KuboRPCClient } from 'kubo-rpc-client';
import { messageOf } from '../support/errors.ts';
import { BadReplyError, HttpError } from '../support/http.ts';
import { authorization } from './endpoints.ts';
import { kuboMessage } from './kubo-rpc.ts';
import type { Remote } from './remote.ts';

const REQUEST_SENT = 'undici:client:sendHeaders';
const HEADER_BYTES = 65_536;

/** The client is slow to import, so only runs that talk to Kubo pay for it. */
async function kuboClient(address: string): Promise<KuboRPCClient> {
  const { create } = await import('kubo-rpc-client');
  return create({ url: address, headers: authorization(process.env.PINPRESS_KUBO_AUTH) });
}

/** The client buffers a reply of any size, so the limit is enforced on the socket that carries it. */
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
    throw overran ? new BadReplyError(`sent more than ${maxBytes} bytes`) : error;
  } finally {
    unsubscribe(REQUEST_SENT, onSent);
    clearInterval(meter);
  }
}

export function kuboSource(address: string): Remote {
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
        if (/not found locally|could not find/.test(messageOf(error))) return undefined;
        const { response } = error as { response?: Response };
        throw response ? new HttpError(response, kuboMessage(messageOf(error), response.status)) : error;
      }
    },
  };
}
