import type { Connection } from '@libp2p/interface';
import type { CID } from 'multiformats/cid';
import type { Incoming, Want } from './bitswap-message.ts';
import { listenForMessages, MessageSender } from './bitswap-stream.ts';
import { P2pNode } from './node.ts';
import type { Peer } from './peer-address.ts';

/** Gives nothing for a block that is not to be served. */
export type FindBlock = (cid: CID) => Promise<Uint8Array | undefined>;

/** Gives some blocks to the peers that it dials. It listens on nothing, so nobody else can ask. */
export class BitswapServer {
  readonly sent = { blocks: 0, bytes: 0 };
  readonly #node: P2pNode;
  readonly #find: FindBlock;
  readonly #senders = new WeakMap<Connection, MessageSender>();

  private constructor(node: P2pNode, find: FindBlock) {
    this.#node = node;
    this.#find = find;
  }

  static async start(find: FindBlock): Promise<BitswapServer> {
    const server = new BitswapServer(await P2pNode.start(), find);
    await listenForMessages(server.#node, {
      onMessage: (connection, message) => server.#answerAll(connection, message),
      onBadMessage: (connection, error) => connection.abort(error),
    });
    return server;
  }

  /** Connects to `peer` if need be, and says that we have `root`: Kubo asks only those who have offered it something. */
  async offer(peer: Peer, root: CID, signal: AbortSignal): Promise<void> {
    await this.#senderTo(await this.#node.connect(peer, signal)).send({ presences: [{ cid: root, has: true }] });
  }

  stop(): Promise<void> {
    return this.#node.stop();
  }

  #senderTo(connection: Connection): MessageSender {
    const sender = this.#senders.get(connection) ?? new MessageSender(connection);
    this.#senders.set(connection, sender);
    return sender;
  }

  /** One at a time, so that a slow peer holds back the reading of blocks. */
  async #answerAll(connection: Connection, { wants }: Incoming): Promise<void> {
    for (const want of wants) if (!want.cancel) await this.#answer(this.#senderTo(connection), want);
  }

  async #answer(sender: MessageSender, { cid, isHave, sendDontHave }: Want): Promise<void> {
    const bytes = await this.#find(cid);
    if (bytes && !isHave) {
      await sender.send({ blocks: [{ cid, bytes }] });
      this.sent.blocks++;
      this.sent.bytes += bytes.length;
    } else if (bytes || sendDontHave) {
      await sender.send({ presences: [{ cid, has: bytes !== undefined }] });
    }
  }
}
