import { generateKeyPair } from '@libp2p/crypto/keys';
import { createIPNSRecord, marshalIPNSRecord } from 'ipns';
import { server } from './rig.ts';

export async function newUser() {
  const key = await generateKeyPair('Ed25519');
  const sign = async (value, sequence, lifetime = 3_600_000) =>
    marshalIPNSRecord(await createIPNSRecord(key, value, sequence, lifetime));
  return { id: key.publicKey.toString(), cid: key.publicKey.toCID(), sign };
}

/** A name server over `roots`, which maps ids and names to root CIDs. It never answers for the root `stall`. */
export function nameServer(roots, route = '/api/user/get') {
  return server((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://names');
    const root = roots[searchParams.get('id') ?? searchParams.get('name')];
    if (pathname !== route) return response.writeHead(404).end();
    const data = route === '/api/user/get' ? { user: root ? { root_cid: root } : null } : { current: { cid: root } };
    if (root !== 'stall') response.end(JSON.stringify({ data }));
  });
}
