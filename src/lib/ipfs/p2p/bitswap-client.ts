import type { Connection } from '@libp2p/interface';
import type { CID } from 'multiformats/cid';
import { BadReplyError } from '../../net/errors.ts';
import { keyOf } from '../cid.ts';
import type { Incoming, Want } from './bitswap-message.ts';
import { listenForMessages, MessageSender } from './bitswap-stream.ts';
import type { P2pNode } from './node.ts';
import type { Peer } from './peer-address.ts';

interface Waiter {
  resolve(bytes: Uint8Array | undefined): void;
  reject(error: unknown): void;
}

/** A block may still arrive after its want has ended. This many of those wants are remembered, and each excuses one. */
const MAX_ENDED_WANTS = 4096;

/** What we want from the peer on one connection. */
class Wantlist {
  readonly #connection: Connection;
  readonly #sender: MessageSender;
  readonly #waiters = new Map<string, Set<Waiter>>();
  readonly #ended: string[] = [];
  #unsent: Want[] = [];

  constructor(connection: Connection) {
    this.#connection = connection;
    this.#sender = new MessageSender(connection);
    connection.addEventListener('close', () => this.#failAll(new Error('the peer closed the connection')));
  }

  want(cid: CID, signal: AbortSignal): Promise<Uint8Array | undefined> {
    const key = keyOf(cid);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const waiter = { resolve, reject };
      if (!this.#waiters.has(key)) this.#enqueue({ cid, sendDontHave: true });
      const waiters = (this.#waiters.get(key) ?? new Set()).add(waiter);
      this.#waiters.set(key, waiters);
      const abandon = (): void => {
        if (this.#waiters.get(key) !== waiters) return;
        waiters.delete(waiter);
        if (waiters.size === 0) this.#cancel(cid);
        reject(signal.reason);
      };
      signal.addEventListener('abort', abandon, { once: true });
    });
  }

  receive({ blocks, presences }: Incoming): void {
    for (const { key = '', bytes } of blocks) {
      if (this.#waiters.has(key)) this.#end(key, bytes);
      else if (this.#ended.includes(key)) this.#ended.splice(this.#ended.indexOf(key), 1);
      // A block is known by its hash alone, so a false one looks like one that was never asked for.
      else throw new BadReplyError('sent bytes that do not match any CID that it was asked for');
    }
    // A peer keeps a want that it cannot meet, and Kubo keeps only 1,024 of ours.
    for (const { cid, has } of presences) if (!has && this.#waiters.has(keyOf(cid))) this.#cancel(cid);
  }

  disconnect(error: Error): void {
    this.#failAll(error);
    this.#connection.abort(error);
  }

  #cancel(cid: CID): void {
    this.#enqueue({ cid, cancel: true });
    this.#end(keyOf(cid), undefined);
  }

  #end(key: string, bytes: Uint8Array | undefined): void {
    for (const { resolve } of this.#waiters.get(key) ?? []) resolve(bytes);
    this.#waiters.delete(key);
    this.#ended.push(key);
    if (this.#ended.length > MAX_ENDED_WANTS) this.#ended.shift();
  }

  #failAll(error: unknown): void {
    for (const waiters of this.#waiters.values()) for (const { reject } of waiters) reject(error);
    this.#waiters.clear();
  }

  /** The wants of one turn of the event loop go in one message. */
  #enqueue(want: Want): void {
    this.#unsent.push(want);
    if (this.#unsent.length > 1) return;
    setImmediate(() => {
      // Only the last word on a block counts, as a peer may act on a message's entries in any order.
      const wants = [...new Map(this.#unsent.map((entry) => [keyOf(entry.cid), entry])).values()];
      this.#unsent = [];
      this.#sender.send({ wants }).catch((error) => {
        const isUnsupported = error.name === 'UnsupportedProtocolError';
        this.#failAll(isUnsupported ? new BadReplyError('does not serve blocks, as it has no Bitswap') : error);
      });
    });
  }
}

/** Fetches blocks from peers over Bitswap. It serves none, and drops a peer that sends what it was not asked for. */
export class BitswapClient {
  readonly #node: P2pNode;
  readonly #wantlists = new WeakMap<Connection, Wantlist>();
  readonly #connections = new Map<string, Connection>();
  /** Why each dropped peer is not dialled again, by its id. */
  readonly #banned = new Map<string, BadReplyError>();

  private constructor(node: P2pNode) {
    this.#node = node;
  }

  static async start(node: P2pNode): Promise<BitswapClient> {
    const client = new BitswapClient(node);
    await listenForMessages(node, {
      onMessage: (connection, message) => client.#wantlists.get(connection)?.receive(message),
      onBadMessage: (connection, error) => client.#ban(connection, error),
    });
    return client;
  }

  get peersConnected(): number {
    return [...this.#connections.values()].filter(({ status }) => status === 'open').length;
  }

  /** Gives nothing when the peer says that it lacks the block. */
  async fetchBlock(peer: Peer, cid: CID, signal: AbortSignal): Promise<Uint8Array | undefined> {
    const ban = this.#banned.get(peer.id);
    if (ban) throw ban;
    let connection = this.#connections.get(peer.id);
    if (connection?.status !== 'open') connection = await this.#node.connect(peer, signal);
    this.#connections.set(peer.id, connection);
    const wantlist = this.#wantlists.get(connection) ?? new Wantlist(connection);
    this.#wantlists.set(connection, wantlist);
    return wantlist.want(cid, signal);
  }

  #ban(connection: Connection, error: BadReplyError): void {
    for (const [id, known] of this.#connections) if (known === connection) this.#banned.set(id, error);
    this.#wantlists.get(connection)?.disconnect(error);
  }
}
