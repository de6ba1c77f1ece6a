import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import { Duplex } from 'node:stream';
import type { Connection, Stream } from '@libp2p/interface';
import { BadReplyError, HttpError, readCapped } from '../../net/errors.ts';

export const HTTP_PROTOCOL = '/http/1.1';

export interface PeerRequest {
  path: string;
  headers: Record<string, string>;
  maxBytes: number;
  signal: AbortSignal;
}

/** A libp2p stream in the shape that Node's HTTP client takes for a socket. */
function asSocket(stream: Stream): Duplex {
  const socket = new Duplex({
    read() {},
    write(chunk: Buffer, _encoding, done) {
      try {
        stream.send(chunk);
        done();
      } catch (error) {
        done(error as Error);
      }
    },
  });
  const receive = async (): Promise<void> => {
    for await (const chunk of stream) socket.push(chunk.subarray());
    socket.push(null);
  };
  receive().catch((error) => socket.destroy(error));
  return socket;
}

async function openStream(connection: Connection, signal: AbortSignal): Promise<Stream> {
  try {
    return await connection.newStream(HTTP_PROTOCOL, { signal });
  } catch (error) {
    if ((error as Error).name !== 'UnsupportedProtocolError') throw error;
    throw new BadReplyError(`that peer does not speak ${HTTP_PROTOCOL}; an IPFS node belongs after --from`);
  }
}

/** One HTTP GET over libp2p, on a stream of its own. Gives the body of a successful reply. */
export async function getFromPeer(
  connection: Connection,
  { path, headers, maxBytes, signal }: PeerRequest,
): Promise<Buffer> {
  const stream = await openStream(connection, signal);
  const socket = asSocket(stream);
  try {
    const request = http.get({
      path,
      headers: { ...headers, host: connection.remotePeer.toString(), connection: 'close' },
      createConnection: () => socket,
      signal,
    });
    // A fault after the headers is reported by the body as well.
    request.on('error', () => {});
    const [response] = (await once(request, 'response', { signal })) as [IncomingMessage];
    const status = response.statusCode ?? 0;
    if (status < 200 || status > 299)
      throw new HttpError({ status, headers: new Headers({ 'retry-after': response.headers['retry-after'] ?? '' }) });
    return await readCapped(response, maxBytes);
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    socket.destroy();
    stream.abort(new Error('the request is over'));
  }
}
