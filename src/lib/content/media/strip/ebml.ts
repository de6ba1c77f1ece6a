import { MalformedError } from '../../../support/errors.ts';
import type { EditBuffer } from './edit-buffer.ts';

export const VOID = 0xec;
export const CRC = 0xbf;
export const MAX_HEADER_BYTES = 12;

export interface Header {
  id: number;
  length: number;
  /** Of the body. A live recording leaves it unknown. */
  size: number | undefined;
}

export interface Element {
  id: number;
  whole: Buffer;
  body: Buffer;
}

const widthOf = (firstByte = 0): number => Math.clz32(firstByte) - 23;

export const unsigned = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum * 256 + byte, 0);

/** A number whose first byte gives its width. All ones mean that it is unknown. */
export function readVint(bytes: Buffer, at: number): { width: number; value: number | undefined } | undefined {
  const width = widthOf(bytes[at]);
  if (width > 8 || at + width > bytes.length) return undefined;
  const mask = 0xff >> width;
  let value = bytes.readUInt8(at) & mask;
  let isUnknown = value === mask;
  for (const byte of bytes.subarray(at + 1, at + width)) {
    value = value * 256 + byte;
    isUnknown &&= byte === 0xff;
  }
  return { width, value: isUnknown ? undefined : value };
}

export function readHeader(bytes: Buffer, at = 0): Header | undefined {
  const idWidth = widthOf(bytes[at]);
  const size = idWidth <= 4 ? readVint(bytes, at + idWidth) : undefined;
  return size && { id: bytes.readUIntBE(at, idWidth), length: idWidth + size.width, size: size.value };
}

export function* childrenOf(file: EditBuffer, parent: Buffer): Generator<Element> {
  for (let start = 0; start < parent.length; ) {
    file.spend();
    const header = readHeader(parent, start);
    if (header?.size === undefined) throw new MalformedError('it is damaged');
    const whole = parent.subarray(start, start + header.length + header.size);
    yield { id: header.id, whole, body: whole.subarray(header.length) };
    start += whole.length;
  }
}

/** The header of a Void element that takes up `length` bytes in all. */
export function voidHeader(length: number): Buffer {
  if (length - 2 < 0x7f) return Buffer.of(VOID, 0x80 | (length - 2));
  const header = Buffer.alloc(9);
  header.writeBigUInt64BE(BigInt(length - header.length), 1);
  header.set([VOID, 0x01]);
  return header;
}

export function makeVoid({ id, whole, body }: Element): void {
  if (id === VOID) body.fill(0);
  else whole.fill(0).set(voidHeader(whole.length));
}

/** Voids in place each child that `keep` refuses. A checksum goes too if that, or `keep` itself, changed anything. */
export function filterChildren(file: EditBuffer, parent: Buffer, keep: (child: Element) => boolean): void {
  const before = Buffer.from(parent);
  let checksum: Element | undefined;
  for (const child of childrenOf(file, parent)) {
    if (child.id === CRC && !checksum && child.body.length === 4) checksum = child;
    else if (!keep(child)) makeVoid(child);
  }
  if (checksum && !parent.equals(before)) makeVoid(checksum);
}
