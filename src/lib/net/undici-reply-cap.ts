import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { BadReplyError } from './errors.ts';

const REQUEST_SENT = 'undici:client:sendHeaders';
const HEADER_BYTES = 65_536;

/**
 * Ends a `fetch` whose reply passes `maxBytes`, by watching the socket that undici names on its diagnostics channel.
 * kubo-rpc-client buffers a block of any size, and has no limit, stream or custom `fetch` to offer instead.
 * tests/ipfs/undici-reply-cap.test.ts fails if either library stops working this way.
 */
export async function capReply<T>(pathPart: string, maxBytes: number, request: () => Promise<T>): Promise<T> {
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
