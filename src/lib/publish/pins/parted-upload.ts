import { buffer } from 'node:stream/consumers';
import type { CID } from 'multiformats/cid';
import { encodeCar } from '../../ipfs/car-writer.ts';
import type { Block } from '../../ipfs/cid.ts';
import { HttpError } from '../../net/errors.ts';
import { errorCode } from '../../support/errors.ts';
import { formatBytes } from '../../support/text.ts';
import type { Sent } from './ledger.ts';

/** Under the 100 MB that common proxies allow, and little enough to hold in memory. */
const PART_BYTES = 32_000_000;
/** What a CAR spends on a block beside its bytes: the CID and a length. */
const FRAME_BYTES = 40;
/** A proxy may hang up on a large body without a reply. One under this size was cut off for another reason. */
const SMALLEST_LIMIT = 64_000;
const HUNG_UP = ['EPIPE', 'ECONNRESET', 'UND_ERR_SOCKET'];

/** Sends one CAR. The last holds the root's block. */
export type SendPart = (car: Uint8Array, isLast: boolean) => Promise<void>;

const sizeOf = (blocks: Block[]): number => blocks.reduce((sum, { bytes }) => sum + bytes.length + FRAME_BYTES, 0);

function isTooLarge(error: unknown, size: number): boolean {
  if (error instanceof HttpError) return error.status === 413;
  const codes = [errorCode(error), errorCode((error as Error).cause)];
  return size > SMALLEST_LIMIT && codes.some((code) => HUNG_UP.includes(code ?? ''));
}

/** Sends blocks as CARs of a bounded size, which shrinks whenever the host refuses one as too large. */
export class PartedUpload {
  readonly sent: Sent = { blocks: 0, bytes: 0 };
  /** True if the last `send` took more than one CAR. */
  wasSplit = false;
  readonly #root: CID;
  readonly #sendPart: SendPart;
  #partBytes = PART_BYTES;

  constructor(root: CID, sendPart: SendPart) {
    this.#root = root;
    this.#sendPart = sendPart;
  }

  /** The root goes last, so that a host never has it without what lies under it. */
  async send(blocks: AsyncIterable<Block>): Promise<void> {
    this.wasSplit = false;
    const waiting: Block[] = [];
    let waitingBytes = 0;
    let root: Block | undefined;
    for await (const block of blocks) {
      if (block.cid.equals(this.#root)) {
        root = block;
        continue;
      }
      waiting.push(block);
      waitingBytes += sizeOf([block]);
      while (waitingBytes > this.#partBytes) waitingBytes -= await this.#sendFirstPart(waiting, false);
    }
    if (root) waiting.push(root);
    while (waiting.length > 0) await this.#sendFirstPart(waiting, true);
  }

  /** Adds to `sent` the blocks that go by another way. */
  async *counting(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
    for await (const block of blocks) {
      this.#count(block);
      yield block;
    }
  }

  #count({ bytes }: Block): void {
    this.sent.blocks++;
    this.sent.bytes += bytes.length;
  }

  /** As many blocks as fit in a part, and at least one. */
  #firstPart(blocks: Block[]): Block[] {
    let size = 0;
    const end = blocks.findIndex((block) => {
      size += sizeOf([block]);
      return size > this.#partBytes;
    });
    return blocks.slice(0, end === -1 ? undefined : Math.max(end, 1));
  }

  /** Takes what it sent out of `waiting`, and gives its size: none where the part must first shrink. */
  async #sendFirstPart(waiting: Block[], isAllThere: boolean): Promise<number> {
    const part = this.#firstPart(waiting);
    const size = sizeOf(part);
    const isLast = isAllThere && part.length === waiting.length;
    // Some hosts refuse a CAR that lacks its own root.
    const car = await buffer(encodeCar([(part.at(-1) as Block).cid], part));
    try {
      await this.#sendPart(car, isLast);
    } catch (error) {
      if (!isTooLarge(error, size)) throw error;
      if (part.length === 1)
        throw new Error(`it refuses even one block, of ${formatBytes(size)}; raise the size limit of its requests`);
      this.#partBytes = size / 2;
      return 0;
    }
    if (!isLast) this.wasSplit = true;
    for (const block of waiting.splice(0, part.length)) this.#count(block);
    return size;
  }
}
