import { MalformedError } from '../../../../support/errors.ts';
import type { EditBuffer } from '../edit-buffer.ts';

export interface Header {
  type: string;
  length: number;
  /** Of the whole box. */
  size: number;
}

/** A box in memory. Writing to its views changes its parent. */
export interface Box {
  type: string;
  whole: Buffer;
  body: Buffer;
}

export const PADDING_TYPES = ['free', 'skip', 'wide'];

/** `room` is what is left of the parent, all of which a box of size 0 takes. */
export function readHeader(bytes: Buffer, room: number): Header | undefined {
  if (bytes.length < 8) return undefined;
  const stated = bytes.readUInt32BE(0);
  const length = stated === 1 ? 16 : 8;
  if (bytes.length < length) return undefined;
  const size = stated === 1 ? Number(bytes.readBigUInt64BE(8)) : stated || room;
  return size < length ? undefined : { type: bytes.toString('latin1', 4, 8), length, size };
}

export function* childrenOf(file: EditBuffer, parent: Buffer): Generator<Box> {
  // QuickTime may end a list with four zeros.
  for (let start = 0; start + 8 <= parent.length; ) {
    file.spend();
    const rest = parent.subarray(start);
    const header = readHeader(rest, rest.length);
    if (!header || header.size > rest.length) throw new MalformedError('it is damaged');
    const whole = rest.subarray(0, header.size);
    yield { type: header.type, whole, body: whole.subarray(header.length) };
    start += header.size;
  }
}

/** The body of the first box down a path of types. */
export function find(file: EditBuffer, parent: Buffer, ...[type, ...deeper]: string[]): Buffer | undefined {
  if (type === undefined) return parent;
  for (const box of childrenOf(file, parent)) if (box.type === type) return find(file, box.body, ...deeper);
  return undefined;
}

export function need(file: EditBuffer, parent: Buffer, ...path: string[]): Buffer {
  const body = find(file, parent, ...path);
  if (!body) throw new MalformedError(`it has no ${path.at(-1)} box`);
  return body;
}

export function makeFree({ type, whole, body }: Box): void {
  if (!PADDING_TYPES.includes(type)) whole.write('free', 4, 'latin1');
  body.fill(0);
}

export const handlerOf = (hdlr: Buffer | undefined): string => hdlr?.toString('latin1', 8, 12) ?? '';

/** Reads the fields of a box in turn. */
export class Fields {
  readonly #body: Buffer;
  #at = 0;

  constructor(body: Buffer) {
    this.#body = body;
  }

  /** An unsigned number of that many bytes. A field of none is 0. */
  next(width: number): number {
    let value = 0;
    for (const end = this.#at + width; this.#at < end; this.#at++) value = value * 256 + this.#body.readUInt8(this.#at);
    return value;
  }
}
