import './polyfill.ts';
import dns from 'node:dns';
import type { LookupFunction } from 'node:net';
import { identify } from '@libp2p/identify';
import type { Connection, Libp2p } from '@libp2p/interface';
import { noise } from '@libp2p/noise';
import { peerIdFromCID } from '@libp2p/peer-id';
import { tcp } from '@libp2p/tcp';
import { yamux } from '@libp2p/yamux';
import { type Multiaddr, multiaddr } from '@multiformats/multiaddr';
import { createLibp2p, type ServiceFactoryMap } from 'libp2p';
import { isPrivateLiteral, publicLookup } from '../../net/addresses.ts';
import { parsePeerId } from '../peer-id.ts';
import { hostOf, isOverTcp, type Peer } from './peer-address.ts';

const MAX_CONNECTIONS = 100;

export interface NodeOptions {
  /** Every address may be private, as in a DHT that is entered through private ones. */
  isPrivateNetwork?: boolean;
  services?: ServiceFactoryMap<Record<string, unknown>>;
}

/** The address without its peer id. */
const socketOf = (address: string): string => address.split('/').slice(0, 5).join('/');

/** Which private addresses may be dialled: those that were vouched for, and no others. */
class DialGuard {
  readonly #allowsAll: boolean;
  readonly #sockets = new Set<string>();
  readonly #hosts = new Set<string>();

  constructor(allowsAll: boolean) {
    this.#allowsAll = allowsAll;
  }

  allow(address: string): void {
    this.#sockets.add(socketOf(address));
    this.#hosts.add(hostOf(address));
  }

  readonly denies = (dialled: Multiaddr): boolean => {
    const address = dialled.toString();
    if (!isOverTcp(address)) return true;
    if (this.#allowsAll || this.#sockets.has(socketOf(address))) return false;
    // `lookup` sees no port, so another port of an allowed name is refused here.
    return isPrivateLiteral(hostOf(address)) || this.#hosts.has(hostOf(address));
  };

  readonly lookup: LookupFunction = (host, options, callback) => {
    const lookUp = this.#allowsAll || this.#hosts.has(host) ? (dns.lookup as LookupFunction) : publicLookup;
    lookUp(host, options, callback);
  };
}

/** A libp2p node that only dials out, under an identity that lasts for one run. */
export class P2pNode {
  readonly libp2p: Libp2p;
  readonly #guard: DialGuard;

  private constructor(libp2p: Libp2p, guard: DialGuard) {
    this.libp2p = libp2p;
    this.#guard = guard;
  }

  static async start({ isPrivateNetwork = false, services }: NodeOptions = {}): Promise<P2pNode> {
    const guard = new DialGuard(isPrivateNetwork);
    // The transport hands these to `net.connect`, though its type names only some of them.
    const dialOpts = { noDelay: true, lookup: guard.lookup };
    const libp2p = await createLibp2p({
      addresses: { listen: [] },
      transports: [tcp({ dialOpts })],
      connectionEncrypters: [noise()],
      streamMuxers: [yamux({ maxEarlyStreams: 256 })],
      connectionGater: { denyDialMultiaddr: guard.denies },
      connectionManager: { maxConnections: MAX_CONNECTIONS },
      // It pings, and drops a peer that is merely slow or has no such protocol. Each request has a timeout of its own.
      connectionMonitor: { enabled: false },
      nodeInfo: { name: 'pinpress', userAgent: 'pinpress' },
      services: { identify: identify(), ...services },
    });
    return new P2pNode(libp2p, guard);
  }

  /** The connection to `peer`, made if need be. The handshake proves its id. */
  async connect(peer: Peer, signal: AbortSignal): Promise<Connection> {
    const id = peerIdFromCID(parsePeerId(peer.id) as Parameters<typeof peerIdFromCID>[0]);
    const addresses = peer.addresses.filter(isOverTcp);
    if (addresses.length === 0) throw new Error('it has no TCP address');
    if (peer.mayBePrivate) for (const address of addresses) this.#guard.allow(address);
    const withId = (address: string): Multiaddr => multiaddr(`${address.replace(/\/(p2p|ipfs)\/\w+$/, '')}/p2p/${id}`);
    return this.libp2p.dial(addresses.map(withId), { signal });
  }

  /** Ends at once: a polite close would wait on peers that may be gone. */
  async stop(): Promise<void> {
    for (const connection of this.libp2p.getConnections()) connection.abort(new Error('stopped'));
    await this.libp2p.stop();
  }
}
