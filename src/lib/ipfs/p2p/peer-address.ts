// Peers' multiaddrs as text, so that reading the settings loads nothing of libp2p.
import { usageError } from '../../support/errors.ts';
import { parsePeerId } from '../peer-id.ts';

/** A peer, and where it may be reached. */
export interface Peer {
  id: string;
  addresses: string[];
  /** The user named it, or a router or bootstrap peer at a private address did: it may be at one too. */
  mayBePrivate: boolean;
}

const OVER_TCP = /^\/(?:(?:ip4|ip6|dns[46]?)\/[^/]+\/tcp\/\d{1,5}|dnsaddr\/[^/]+)(?:\/(?:p2p|ipfs)\/\w+)?$/;
const PEER_ID = /\/(?:p2p|ipfs)\/(\w+)$/;

export const namesPeer = (text: string): boolean =>
  /^\/(ip4|ip6|dns[46]?|dnsaddr|p2p)\//.test(text) && /\/(p2p|ipfs)\//.test(text);

/** True for the addresses that pinpress can dial. */
export const isOverTcp = (address: string): boolean => OVER_TCP.test(address);

export const hostOf = (address: string): string => address.split('/')[2] ?? '';

/** Reads the `MULTIADDR/p2p/ID` that the user gave to `flag`. */
export function parsePeer(text: string, flag: string): Peer {
  const address = text.trim().replace(/\/$/, '');
  const id = PEER_ID.exec(address)?.[1];
  const remedy =
    'Give an address such as /ip4/203.0.113.7/tcp/4001/p2p/12D3KooW…; "ipfs id" on that node lists its own.';
  if (!id || !parsePeerId(id))
    throw usageError('bad-usage', `${flag} ${text} does not end in /p2p/ and a peer id.`, remedy);
  if (!isOverTcp(address))
    throw usageError('bad-usage', `${flag} ${text} is not a TCP address, the only kind that pinpress dials.`, remedy);
  return { id, addresses: [address], mayBePrivate: true };
}
