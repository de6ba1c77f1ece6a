import { Duplex } from 'node:stream';
import type { Connection, Stream } from '@libp2p/interface';
import { BadReplyError } from '../../net/errors.ts';
import { viaSocket } from '../../net/socket-transport.ts';
import type { Transport } from '../../net/transports.ts';
import type { P2pNode } from './node.ts';
import type { Peer } from './peer-address.ts';

const HTTP_PROTOCOL = '/http/1.1';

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
  }).on('close', () => stream.abort(new Error('the request is over')));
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

/** HTTP over libp2p, with a stream for each request. */
export function viaPeer(node: P2pNode, peer: Peer): Transport {
  return viaSocket(async (signal) => asSocket(await openStream(await node.connect(peer, signal), signal)));
}
