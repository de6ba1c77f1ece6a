import fs from 'node:fs';
import { bytesReader, readHeader } from '@ipld/car/decoder';
import { varint } from 'multiformats';
import { CID } from 'multiformats/cid';
import { stampOf } from '../storage/stamp.ts';
import { errorCode, pinpressError, usageError } from '../support/errors.ts';

const WINDOW = 256 * 1024;
/** Room for a section's length and its CID. */
const SECTION_HEAD = 256;

interface Extent {
  offset: number;
  length: number;
}

/**
 * A CAR file read in place. The index is built here, and only as far as a look-up needs, because the library's
 * indexer reads the whole file and gives up on one that is cut short.
 */
export class CarFile {
  readonly name: string;
  readonly roots: CID[];
  /** Changes when the file does. */
  readonly stamp: string;
  readonly #fd: number;
  readonly #end: number;
  readonly #index = new Map<string, Extent[]>();
  readonly #buffer = Buffer.allocUnsafe(WINDOW);
  #scanned: number;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;
  #damage: string | undefined;

  private constructor(name: string, fd: number, roots: CID[], start: number, end: number) {
    const stat = fs.fstatSync(fd);
    this.name = name;
    this.roots = roots;
    this.stamp = stampOf(stat);
    this.#fd = fd;
    this.#scanned = start;
    this.#end = Math.min(end, stat.size);
  }

  static async open(file: string): Promise<CarFile> {
    let fd: number;
    try {
      fd = fs.openSync(file, 'r');
    } catch (error) {
      throw errorCode(error) === 'ENOENT'
        ? usageError('not-found', `There is no file ${file}.`, 'Check the path of the CAR file.', { file })
        : error;
    }
    try {
      const reader = bytesReader(readAt(fd, 0, WINDOW));
      const header = await readHeader(reader);
      const end = header.version === 2 ? header.dataOffset + header.dataSize : Number.POSITIVE_INFINITY;
      return new CarFile(file, fd, header.roots, reader.pos, end);
    } catch {
      fs.closeSync(fd);
      throw pinpressError('bad-car', `${file} is not a CAR file, or is cut short.`, 'Download or export it again.', {
        file,
      });
    }
  }

  /** Why a block may be absent, for messages. */
  get absence(): string {
    return this.#damage ?? 'not in the file';
  }

  has(key: string): boolean {
    return this.#find(key, 0) !== undefined;
  }

  /** Every unverified copy of a block: a bad one may be followed by a good one. */
  *copies(key: string, maxBytes: number): Generator<Uint8Array | 'too large'> {
    for (let copy = 0; ; copy++) {
      const extent = this.#find(key, copy);
      if (!extent) return;
      yield extent.length > maxBytes ? 'too large' : readAt(this.#fd, extent.offset, extent.length);
    }
  }

  close(): void {
    fs.closeSync(this.#fd);
  }

  /** Indexes more of the file until that copy of the block turns up, or the file ends. */
  #find(key: string, copy: number): Extent | undefined {
    while (!this.#index.get(key)?.[copy]) {
      if (!this.#scanSection()) return undefined;
    }
    return this.#index.get(key)?.[copy];
  }

  /** Indexes the next block. False if there is none. */
  #scanSection(): boolean {
    if (this.#damage || this.#scanned >= this.#end) return false;
    const windowEnd = this.#windowStart + this.#window.length;
    if (this.#scanned + SECTION_HEAD > windowEnd && windowEnd < this.#end) {
      this.#window = this.#buffer.subarray(0, fs.readSync(this.#fd, this.#buffer, 0, WINDOW, this.#scanned));
      this.#windowStart = this.#scanned;
    }
    try {
      const at = this.#scanned - this.#windowStart;
      const [length, prefix] = varint.decode(this.#window, at);
      const { size, multihashSize } = cidSizesAt(this.#window, at + prefix, at + SECTION_HEAD);
      if (length < size) throw new RangeError('section shorter than its CID');
      const next = this.#scanned + prefix + length;
      if (next > this.#end) {
        this.#damage = 'the file is cut short';
        return false;
      }
      const key = this.#window.toString('hex', at + prefix + size - multihashSize, at + prefix + size);
      const extent = { offset: next - length + size, length: length - size };
      const copies = this.#index.get(key);
      if (copies) copies.push(extent);
      else this.#index.set(key, [extent]);
      this.#scanned = next;
      return true;
    } catch {
      this.#damage = `the file is damaged or cut short at byte ${this.#scanned}`;
      return false;
    }
  }
}

/** Version 1, a codec of one byte, and SHA-256. */
const USUAL_CID = { size: 36, multihashSize: 34 };

/** The usual kind of CID is known by sight, since a rebuild may pass every block of an archive to reach the new ones. */
function cidSizesAt(bytes: Buffer, start: number, end: number): typeof USUAL_CID {
  const hasShortCodec = (bytes[start + 1] as number) < 0x80;
  const isUsual = bytes[start] === 1 && hasShortCodec && bytes[start + 2] === 0x12 && bytes[start + 3] === 32;
  return isUsual ? USUAL_CID : CID.inspectBytes(bytes.subarray(start, end));
}

function readAt(fd: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, fs.readSync(fd, buffer, 0, length, position));
}
