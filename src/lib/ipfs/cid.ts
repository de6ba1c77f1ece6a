import { hash } from 'node:crypto';
import { base16 } from 'multiformats/bases/base16';
import { base32 } from 'multiformats/bases/base32';
import { base36 } from 'multiformats/bases/base36';
import { base58btc } from 'multiformats/bases/base58';
import { CID } from 'multiformats/cid';
import { create as createDigest } from 'multiformats/hashes/digest';
import { sha256 } from '../support/hash.ts';
import { orNothing } from '../support/or-nothing.ts';

export const RAW = 0x55;
export const DAG_PB = 0x70;
export const DAG_CBOR = 0x71;
export const IDENTITY = 0x00;
const SHA2_256 = 0x12;

const HASHES: Record<number, string> = {
  18: 'sha256',
  19: 'sha512',
  20: 'sha3-512',
  21: 'sha3-384',
  22: 'sha3-256',
  45632: 'blake2b512',
};
const MIN_DIGEST_BYTES = 20;
const MAX_CID_CHARS = 300;
const bases = base32.decoder.or(base36.decoder).or(base58btc.decoder).or(base16.decoder);

export interface Block {
  cid: CID;
  bytes: Uint8Array;
}

/** Reads a bare CID in any common base. */
export function parseCid(text: string): CID | undefined {
  if (text.length > MAX_CID_CHARS) return undefined;
  if (text.startsWith('Qm')) return orNothing(() => CID.parse(text));
  return orNothing(() => CID.decode(bases.decode(/^[BKF]/.test(text) ? text.toLowerCase() : text)));
}

/** Reads a CID as archives hold it: bare, or after `ipfs://` or `/ipfs/`. */
export function parseLink(text: string): CID | undefined {
  return parseCid(text.trim().replace(/^(?:ipfs:\/\/(?:ipfs\/)?|\/?ipfs\/)|\/$/gi, ''));
}

/** The same for every spelling of one CID. */
export function keyOf(cid: CID): string {
  const { bytes } = cid.multihash;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
}

export function keyOfText(cid: string): string {
  return keyOf(CID.parse(cid));
}

/** The CID of the same bytes as a plain block, which links to nothing. */
export const asRaw = (cid: CID): string => CID.createV1(RAW, cid.multihash).toString();

export function canVerify(cid: CID): boolean {
  return cid.multihash.code in HASHES && cid.multihash.size >= MIN_DIGEST_BYTES;
}

export function matches(cid: CID, bytes: Uint8Array): boolean {
  const { code, digest } = cid.multihash;
  const algorithm = HASHES[code];
  return algorithm !== undefined && hash(algorithm, bytes, 'buffer').subarray(0, digest.length).equals(digest);
}

/** The key that `bytes` have under a hash, or nothing if that is a hash which pinpress cannot check. */
export function keyOfContent(hashCode: number, digestLength: number, bytes: Uint8Array): string | undefined {
  const algorithm = HASHES[hashCode];
  if (!algorithm) return undefined;
  const digest = hash(algorithm, bytes, 'buffer').subarray(0, digestLength);
  return Buffer.from(createDigest(hashCode, digest).bytes).toString('hex');
}

export function makeBlock(codec: number, bytes: Uint8Array): Block {
  return { cid: CID.createV1(codec, createDigest(SHA2_256, sha256(bytes))), bytes };
}
