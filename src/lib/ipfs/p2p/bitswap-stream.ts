import type { Connection, Stream } from '@libp2p/interface';
import * as lengthPrefixed from 'it-length-prefixed';
import { BadReplyError, TooLargeError } from '../../net/errors.ts';
import {
  BITSWAP,
  decodeMessage,
  encodeMessage,
  type Incoming,
  MAX_MESSAGE_BYTES,
  type Outgoing,
} from './bitswap-message.ts';
import type { P2pNode } from './node.ts';

/** Kubo opens a stream for each message that it sends. */
const MAX_INBOUND_STREAMS = 128;

export interface MessageListener {
  onMessage(connection: Connection, message: Incoming): void | Promise<void>;
  /** The peer sent what no honest one does. */
  onBadMessage(connection: Connection, error: BadReplyError): void;
}

/** Bitswap has no replies: each side sends its messages on streams that it opens. This reads those of every peer. */
export function listenForMessages({ libp2p }: P2pNode, listener: MessageListener): Promise<void> {
  const read = async (stream: Stream, connection: Connection): Promise<void> => {
    try {
      for await (const frame of lengthPrefixed.decode(stream, { maxDataLength: MAX_MESSAGE_BYTES }))
        await listener.onMessage(connection, decodeMessage(frame.subarray()));
      await stream.close();
    } catch (error) {
      stream.abort(error as Error);
      const isTooLong = (error as Error).name.startsWith('InvalidDataLength');
      if (isTooLong) listener.onBadMessage(connection, new TooLargeError(MAX_MESSAGE_BYTES));
      else if (error instanceof BadReplyError) listener.onBadMessage(connection, error);
    }
  };
  return libp2p.handle(BITSWAP, read, { maxInboundStreams: MAX_INBOUND_STREAMS });
}

/** Sends messages to one peer, in order, on one stream that is opened again if it closes. */
export class MessageSender {
  readonly #connection: Connection;
  #stream: Stream | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  send(message: Outgoing): Promise<void> {
    const sending = this.#queue.then(() => this.#write(message));
    this.#queue = sending.catch(() => {});
    return sending;
  }

  async #write(message: Outgoing): Promise<void> {
    if (this.#stream?.status !== 'open') this.#stream = await this.#connection.newStream(BITSWAP);
    const hasRoom = this.#stream.send(
      lengthPrefixed.encode.single(encodeMessage(message), { maxDataLength: MAX_MESSAGE_BYTES }),
    );
    if (!hasRoom) await this.#stream.onDrain();
  }
}
