import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Transport } from './transports.ts';

/** For one GET on a socket that `open` makes, such as a libp2p stream. */
export function viaSocket(open: (signal: AbortSignal) => Promise<Duplex>): Transport {
  return async (url, outgoing) => {
    const signal = outgoing.signal ?? new AbortController().signal;
    const socket = await open(signal);
    const headers = { ...outgoing.headers, connection: 'close' };
    const request = http.get(url, { headers, createConnection: () => socket, signal });
    // A fault after the headers is reported by the body as well.
    request.on('error', () => {}).on('close', () => socket.destroy());
    const [body] = (await once(request, 'response', { signal })) as [IncomingMessage];
    return { status: body.statusCode ?? 0, headers: { get: (name) => body.headers[name]?.toString() }, body };
  };
}
