import { MalformedError } from '../../../support/errors.ts';
import type { Edit } from './edits.ts';

/** A file that can be read from its start as often as needed. */
export interface ByteSource {
  size: number;
  open(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** Notes on `file` what must be overwritten in one family of formats. */
export type Stripper = (file: EditBuffer) => Promise<void>;

/** The index of a film of many hours is a fraction of this. */
const MAX_HELD_BYTES = 64 * 2 ** 20;
const MAX_EDITS = 500_000;
const MAX_STEPS = 10_000_000;
const STEPS_PER_BYTE = 16;

async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  yield* source.open();
}

/** A file that is read once, front to back, and the edits planned for it. Bounds the time and memory of a stripper. */
export class EditBuffer {
  readonly size: number;
  readonly edits: Edit[] = [];
  readonly #chunks: AsyncGenerator<Uint8Array>;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;
  #editBytes = 0;
  #stepsLeft: number;

  constructor(source: ByteSource) {
    this.size = source.size;
    this.#chunks = chunksOf(source);
    this.#stepsLeft = Math.min(MAX_STEPS, source.size * STEPS_PER_BYTE);
  }

  /** Counts work, of which a few bytes can ask for any amount. */
  spend(steps = 1): void {
    this.#stepsLeft -= steps;
    if (this.#stepsLeft < 0) throw new MalformedError('it has too many parts');
  }

  /** Up to `length` bytes, which must not be changed. What lies before `start` cannot be read afterwards. */
  async read(start: number, length: number): Promise<Buffer> {
    this.spend();
    const end = Math.min(start + length, this.size);
    if (start >= end) return Buffer.alloc(0);
    if (start < this.#windowStart) throw new MalformedError('its parts overlap');
    if (end - start > MAX_HELD_BYTES) throw new MalformedError('its metadata is too large');
    let reached = this.#windowStart + this.#window.length;
    if (end > reached) {
      const parts: Uint8Array[] = [this.#window.subarray(start - this.#windowStart)];
      while (reached < end) {
        const { done, value: chunk } = await this.#chunks.next();
        if (done) throw new MalformedError('it ends early');
        if (reached + chunk.length > start) parts.push(chunk.subarray(Math.max(0, start - reached)));
        reached += chunk.length;
      }
      this.#window = Buffer.concat(parts);
      this.#windowStart = start;
    }
    return this.#window.subarray(start - this.#windowStart, end - this.#windowStart);
  }

  /** Plans to write `bytes` at `start`, and zeros from there to `end`. */
  overwrite(start: number, end: number, bytes: Uint8Array = new Uint8Array()): void {
    if (start >= Math.min(end, this.size)) return;
    this.#editBytes += bytes.length;
    if (this.edits.length >= MAX_EDITS || this.#editBytes > MAX_HELD_BYTES)
      throw new MalformedError('it has too much metadata');
    this.edits.push({ start, end: Math.min(end, this.size), bytes });
  }

  /** Lets `change` alter a copy of a part, and plans to write that if it differs. */
  async rewrite(start: number, end: number, change: (part: Buffer) => unknown): Promise<void> {
    const original = await this.read(start, end - start);
    const copy = Buffer.from(original);
    await change(copy);
    if (!copy.equals(original)) this.overwrite(start, end, copy);
  }

  /** Blanks what follows the last part that made sense, unless `resumes` in it shows damage in mid-file. */
  async blankTrailer(start: number, resumes: Buffer): Promise<void> {
    if ((await this.read(start, this.size - start)).includes(resumes)) throw new MalformedError('it is damaged');
    this.overwrite(start, this.size);
  }

  async close(): Promise<void> {
    await this.#chunks.return(undefined);
  }
}
