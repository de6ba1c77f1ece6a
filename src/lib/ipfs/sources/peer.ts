import { TooLargeError } from '../../net/errors.ts';
import type { Network } from '../network.ts';
import { namesPeer, type Peer, parsePeer } from '../p2p/peer-address.ts';
import type { Remote, SourceKind } from './source.ts';

export function peerRemote(peer: Peer, network: Pick<Network, 'bitswap'>): Remote {
  return {
    name: `peer ${peer.id} at ${peer.addresses[0]?.replace(/\/p2p\/\w+$/, '')}`,
    prepare: () => network.bitswap(),
    async fetchBlock(cid, maxBytes, signal) {
      const bytes = await (await network.bitswap()).fetchBlock(peer, cid, signal);
      if (bytes && bytes.length > maxBytes) throw new TooLargeError(maxBytes);
      return bytes;
    },
  };
}

/** A libp2p peer, asked over Bitswap. */
export const peer: SourceKind = {
  parse: (text) => (namesPeer(text) ? parsePeer(text, '--from').addresses[0] : undefined),
  connect: (address, network) => peerRemote(parsePeer(address, '--from'), network),
};
