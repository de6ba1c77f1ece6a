import '../../src/lib/ipfs/p2p/polyfill.ts';
import { once } from 'node:events';
import net from 'node:net';
import { noise } from '@libp2p/noise';
import { tcp } from '@libp2p/tcp';
import { yamux } from '@libp2p/yamux';
import * as lengthPrefixed from 'it-length-prefixed';
import { createLibp2p } from 'libp2p';
import { onTestFinished } from 'vitest';
import { BITSWAP, decodeMessage } from '../../src/lib/ipfs/p2p/bitswap-message.ts';
import { startKubo } from './rig.ts';

const ONLINE = {
  Routing: { Type: 'dhtserver', LoopbackAddressesOnLanDHT: true },
  Gateway: { ExposeRoutingAPI: true },
};

/** A real Kubo that other peers can dial, at `address`. It knows nobody but `others`. */
export async function startPeer(others = [], config = {}) {
  const kubo = await startKubo({ ...ONLINE, ...config }, []);
  const address = await kubo.peerAddress();
  for (const other of others) await kubo.run('swarm', 'connect', other.address);
  return Object.assign(kubo, { address, id: address.split('/').at(-1) });
}

/** A fake peer, for faults. `answer` gets each want, and gives the bytes to send back, if any. */
export async function fakePeer(answer) {
  const node = await createLibp2p({
    addresses: { listen: ['/ip4/127.0.0.1/tcp/0'] },
    transports: [tcp()],
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
  });
  onTestFinished(() => node.stop());
  const wants = [];
  await node.handle(BITSWAP, async (stream, connection) => {
    const replies = await connection.newStream(BITSWAP);
    for await (const frame of lengthPrefixed.decode(stream)) {
      for (const want of decodeMessage(frame.subarray()).wants) {
        wants.push(want);
        const reply = !want.cancel && answer(want.cid);
        if (reply) replies.send(lengthPrefixed.encode.single(reply, { maxDataLength: 2 ** 24 }));
      }
    }
  });
  return { address: node.getMultiaddrs()[0].toString(), id: node.peerId.toString(), wants, node };
}

/** A port that counts the connections made to it, and never answers. */
export async function silentPort() {
  const sockets = [];
  const listener = net.createServer((socket) => sockets.push(socket.on('error', () => {})));
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    listener.close();
  });
  return { port: listener.address().port, sockets };
}
