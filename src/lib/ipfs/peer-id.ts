import { base36 } from 'multiformats/bases/base36';
import { base58btc } from 'multiformats/bases/base58';
import { CID } from 'multiformats/cid';
import { decode as decodeDigest } from 'multiformats/hashes/digest';
import { orNothing } from '../support/or-nothing.ts';
import { parseCid } from './cid.ts';

const LIBP2P_KEY = 0x72;

/** A user id or IPNS name in any spelling: `12D3KooW…`, `Qm…`, `k51…`, `bafz…`. */
export function parsePeerId(text: string): CID | undefined {
  if (!/^(1|Qm)\w{40,100}$/.test(text)) {
    const cid = parseCid(text);
    return cid?.code === LIBP2P_KEY ? cid : undefined;
  }
  return orNothing(() => CID.createV1(LIBP2P_KEY, decodeDigest(base58btc.baseDecode(text))));
}

/** One spelling for every spelling of an id. An id that is no peer id stands for itself. */
export function canonicalId(id: string): string {
  return parsePeerId(id)?.toString(base36) ?? id;
}
