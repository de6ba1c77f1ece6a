import './polyfill.ts';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PeerId, PeerInfo } from '@libp2p/interface';
import {
  kadDHT,
  passthroughMapper,
  type QueryEvent,
  removePrivateAddressesMapper,
  type SingleKadDHT,
} from '@libp2p/kad-dht';
import { peerIdFromCID } from '@libp2p/peer-id';
import { ping } from '@libp2p/ping';
import { ipnsSelector } from 'ipns/selector';
import { ipnsValidator } from 'ipns/validator';
import merge from 'it-merge';
import type { CID } from 'multiformats/cid';
import { untilAborted } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { parsePeerId } from '../peer-id.ts';
import { P2pNode } from './node.ts';
import type { Peer } from './peer-address.ts';

const PUBLIC_PROTOCOL = '/ipfs/kad/1.0.0';
/** Kubo keeps peers at private addresses in a DHT of their own. */
const LAN_PROTOCOL = '/ipfs/lan/kad/1.0.0';
/** How long a peer that has connected gets to show that it serves the DHT. */
const JOIN_MS = 5000;
const POLL_MS = 20;

/** A client of the DHT that `bootstrap` leads into. It has a node of its own, since its peers choose whom it dials. */
export class Dht {
  /** For messages. */
  readonly address = 'the DHT';
  readonly #node: P2pNode;
  /** By protocol. */
  readonly #clients: Map<string, SingleKadDHT>;
  readonly #bootstrap: Peer[];
  readonly #isPrivate: boolean;
  #joining: Promise<void> | undefined;

  private constructor(node: P2pNode, clients: Map<string, SingleKadDHT>, bootstrap: Peer[], isPrivate: boolean) {
    this.#node = node;
    this.#clients = clients;
    this.#bootstrap = bootstrap;
    this.#isPrivate = isPrivate;
  }

  /** `isPrivate` says that the bootstrap peers are at private addresses, and so may lead to others. */
  static async start(bootstrap: Peer[], isPrivate: boolean): Promise<Dht> {
    const protocols = isPrivate ? [PUBLIC_PROTOCOL, LAN_PROTOCOL] : [PUBLIC_PROTOCOL];
    const serviceFor = (protocol: string) =>
      kadDHT({
        protocol,
        clientMode: true,
        peerInfoMapper: isPrivate ? passthroughMapper : removePrivateAddressesMapper,
        validators: { ipns: ipnsValidator },
        selectors: { ipns: ipnsSelector },
        // A run asks a few questions and ends, so it does not wait to learn its own neighbourhood first.
        allowQueryWithZeroPeers: true,
      });
    // Each DHT pings a peer before it takes them in, and both do so at once.
    const services = {
      ping: ping({ maxOutboundStreams: protocols.length }),
      ...Object.fromEntries(protocols.map((name) => [name, serviceFor(name)])),
    };
    const node = await P2pNode.start({ isPrivateNetwork: isPrivate, services });
    const clients = new Map(protocols.map((name) => [name, node.libp2p.services[name] as SingleKadDHT]));
    return new Dht(node, clients, bootstrap, isPrivate);
  }

  async *findProviders(cid: CID, signal: AbortSignal): AsyncGenerator<Peer> {
    for await (const event of this.#query((client) => client.findProviders(cid, { signal }), signal))
      if (event.name === 'PROVIDER') yield* event.providers.map((provider) => this.#peerOf(provider));
  }

  async findPeer(id: string, signal: AbortSignal): Promise<Peer | undefined> {
    const peerId = peerIdFromCID(parsePeerId(id) as Parameters<typeof peerIdFromCID>[0]);
    for await (const event of this.#query((client) => client.findPeer(peerId, { signal }), signal))
      if (event.name === 'FINAL_PEER') return this.#peerOf(event.peer);
    return undefined;
  }

  /** Every peer's copy of the record under `key`, unchecked, as each arrives. */
  async *getRecords(key: Uint8Array, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    for await (const event of this.#query((client) => client.get(key, { signal }), signal))
      if (event.name === 'PEER_RESPONSE' && event.messageName === 'GET_VALUE' && event.record) yield event.record.value;
  }

  /** Gives a record to the peers nearest to `key`. */
  async putRecord(key: Uint8Array, record: Uint8Array, signal: AbortSignal): Promise<void> {
    let takers = 0;
    for await (const event of this.#query((client) => client.put(key, record, { signal }), signal))
      if (event.name === 'PEER_RESPONSE' && event.messageName === 'PUT_VALUE') takers++;
    if (takers === 0) throw new Error('no peer took the record');
  }

  stop(): Promise<void> {
    return this.#node.stop();
  }

  #peerOf({ id, multiaddrs }: PeerInfo): Peer {
    return { id: id.toString(), addresses: multiaddrs.map(String), mayBePrivate: this.#isPrivate };
  }

  #joinedClients(): SingleKadDHT[] {
    return [...this.#clients.values()].filter(({ routingTable }) => routingTable.size > 0);
  }

  async *#query(
    ask: (client: SingleKadDHT) => AsyncIterable<QueryEvent>,
    signal: AbortSignal,
  ): AsyncGenerator<QueryEvent> {
    this.#joining ??= this.#join();
    await untilAborted(this.#joining, signal);
    yield* merge(...this.#joinedClients().map(ask));
  }

  async #join(): Promise<void> {
    // Not ended once one has answered: the others go on to fill the routing table.
    const dials = this.#bootstrap.map((peer) => this.#node.connect(peer, AbortSignal.timeout(2 * JOIN_MS)));
    const { remotePeer } = await Promise.any(dials).catch((error: AggregateError) => {
      throw new Error(`no bootstrap peer answered (${messageOf(error.errors[0])})`);
    });
    for (let waited = 0; waited < JOIN_MS && !(await this.#hasJoinedThrough(remotePeer)); waited += POLL_MS)
      await sleep(POLL_MS, undefined, { ref: false });
    if (this.#joinedClients().length === 0) throw new Error('no bootstrap peer serves the DHT');
  }

  /** True once the peer has said which DHTs it serves, and each of those has someone to ask. */
  async #hasJoinedThrough(peer: PeerId): Promise<boolean> {
    const { protocols } = await this.#node.libp2p.peerStore.get(peer);
    const served = [...this.#clients].filter(([protocol]) => protocols.includes(protocol));
    return served.length > 0 && served.every(([, client]) => client.routingTable.size > 0);
  }
}
