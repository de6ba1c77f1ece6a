import { CID } from 'multiformats/cid';
import { parsePeerId } from '../../ipfs/peer-id.ts';

/** The multicodec of each namespace, as a varint. */
const PREFIXES = { ipfs: 'e301', ipns: 'e501' };

/** What an ENS name's `contenthash` record holds to lead to a CID, or to an IPNS name. */
export function ensContentHash(namespace: keyof typeof PREFIXES, id: string): string {
  const cid = namespace === 'ipns' ? (parsePeerId(id) as CID) : CID.parse(id).toV1();
  return `0x${PREFIXES[namespace]}${Buffer.from(cid.bytes).toString('hex')}`;
}
