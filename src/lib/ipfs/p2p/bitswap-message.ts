// The wire format of Bitswap 1.2.0, as far as a client and a one-site server need it.
import { varint } from 'multiformats';
import { CID } from 'multiformats/cid';
import { type Reader, reader, writer } from 'protons-runtime';
import { BadReplyError } from '../../net/errors.ts';
import { type Block, keyOfContent } from '../cid.ts';

export const BITSWAP = '/ipfs/bitswap/1.2.0';
export const MAX_MESSAGE_BYTES = 4 * 2 ** 20;
/** Far above what peers send, and far below the two million that would fit. */
const MAX_ITEMS = 50_000;

export interface Want {
  cid: CID;
  cancel?: boolean;
  /** It asks only whether the peer has the block. */
  isHave?: boolean;
  sendDontHave?: boolean;
}

export interface Presence {
  cid: CID;
  has: boolean;
}

export interface Outgoing {
  wants?: Want[];
  blocks?: Block[];
  presences?: Presence[];
}

export interface Incoming {
  wants: Want[];
  /** A block comes with no CID. `key` is its multihash as worked out from its bytes, if the hash is one that we know. */
  blocks: { key: string | undefined; bytes: Uint8Array }[];
  presences: Presence[];
}

const MESSAGE = { wantlist: 1, payload: 3, presences: 4 };
const WANTLIST = { entries: 1 };
const ENTRY = { cid: 1, priority: 2, cancel: 3, wantType: 4, sendDontHave: 5 };
const BLOCK = { prefix: 1, data: 2 };
const PRESENCE = { cid: 1, type: 2 };
const WIRE_TYPE = { varint: 0, bytes: 2 };

type Field = { number: number; value: Uint8Array | number };

function encodeFields(fields: Field[]): Uint8Array {
  const out = writer();
  for (const { number, value } of fields) {
    if (typeof value === 'number') out.uint32((number << 3) | WIRE_TYPE.varint).uint32(value);
    else out.uint32((number << 3) | WIRE_TYPE.bytes).bytes(value);
  }
  return out.finish();
}

function readValue(input: Reader, wireType: number): Field['value'] {
  if (wireType === WIRE_TYPE.bytes) return input.bytes();
  if (wireType === WIRE_TYPE.varint) return input.uint32();
  throw new Error(`wire type ${wireType} is not Bitswap's`);
}

function decodeFields(bytes: Uint8Array): Field[] {
  const input = reader(bytes);
  const fields: Field[] = [];
  while (input.pos < input.len) {
    if (fields.length === MAX_ITEMS) throw new Error('too many fields');
    const tag = input.uint32();
    fields.push({ number: tag >>> 3, value: readValue(input, tag & 7) });
  }
  return fields;
}

function allBytes(fields: Field[], number: number): Uint8Array[] {
  return fields.flatMap((field) => (field.number === number && typeof field.value !== 'number' ? [field.value] : []));
}

const bytesIn = (fields: Field[], number: number): Uint8Array => allBytes(fields, number).at(-1) ?? new Uint8Array();
const isSet = (fields: Field[], number: number): boolean =>
  fields.findLast((field) => field.number === number)?.value === 1;

/** A CID without its digest: version, codec, hash code and digest length. */
function prefixOf({ version, code, multihash }: CID): Uint8Array {
  const numbers = [version, code, multihash.code, multihash.size];
  return Buffer.concat(numbers.map((number) => varint.encodeTo(number, new Uint8Array(varint.encodingLength(number)))));
}

function decodeBlock(fields: Field[]): Incoming['blocks'][number] {
  const prefix = reader(bytesIn(fields, BLOCK.prefix));
  const [, , hashCode = 0, digestLength = 0] = Array.from({ length: 4 }, () => prefix.uint32());
  const bytes = bytesIn(fields, BLOCK.data);
  return { key: keyOfContent(hashCode, digestLength, bytes), bytes };
}

function decodeWant(fields: Field[]): Want {
  return {
    cid: CID.decode(bytesIn(fields, ENTRY.cid)),
    cancel: isSet(fields, ENTRY.cancel),
    isHave: isSet(fields, ENTRY.wantType),
    sendDontHave: isSet(fields, ENTRY.sendDontHave),
  };
}

function decodePresence(fields: Field[]): Presence {
  return { cid: CID.decode(bytesIn(fields, PRESENCE.cid)), has: !isSet(fields, PRESENCE.type) };
}

/** Throws `BadReplyError` for anything that is no message. */
export function decodeMessage(bytes: Uint8Array): Incoming {
  try {
    const fields = decodeFields(bytes);
    const entries = allBytes(decodeFields(bytesIn(fields, MESSAGE.wantlist)), WANTLIST.entries);
    return {
      wants: entries.map((entry) => decodeWant(decodeFields(entry))),
      blocks: allBytes(fields, MESSAGE.payload).map((block) => decodeBlock(decodeFields(block))),
      presences: allBytes(fields, MESSAGE.presences).map((presence) => decodePresence(decodeFields(presence))),
    };
  } catch {
    throw new BadReplyError('sent something that is no Bitswap message');
  }
}

function encodeWant({ cid, cancel = false, isHave = false, sendDontHave = false }: Want): Uint8Array {
  return encodeFields([
    { number: ENTRY.cid, value: cid.bytes },
    { number: ENTRY.priority, value: 1 },
    { number: ENTRY.cancel, value: Number(cancel) },
    { number: ENTRY.wantType, value: Number(isHave) },
    { number: ENTRY.sendDontHave, value: Number(sendDontHave) },
  ]);
}

function encodeBlock({ cid, bytes }: Block): Uint8Array {
  return encodeFields([
    { number: BLOCK.prefix, value: prefixOf(cid) },
    { number: BLOCK.data, value: bytes },
  ]);
}

function encodePresence({ cid, has }: Presence): Uint8Array {
  return encodeFields([
    { number: PRESENCE.cid, value: cid.bytes },
    { number: PRESENCE.type, value: Number(!has) },
  ]);
}

export function encodeMessage({ wants = [], blocks = [], presences = [] }: Outgoing): Uint8Array {
  const wantlist = encodeFields(wants.map((want) => ({ number: WANTLIST.entries, value: encodeWant(want) })));
  return encodeFields([
    ...(wants.length > 0 ? [{ number: MESSAGE.wantlist, value: wantlist }] : []),
    ...blocks.map((block) => ({ number: MESSAGE.payload, value: encodeBlock(block) })),
    ...presences.map((presence) => ({ number: MESSAGE.presences, value: encodePresence(presence) })),
  ]);
}
