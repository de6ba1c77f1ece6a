import { generateKeyPair } from '@libp2p/crypto/keys';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ensContentHash } from '../../src/lib/publish/names/ens.ts';
import { decodeKey, encodeKey, KEY_FORMATS } from '../../src/lib/publish/names/ipns/key-formats.ts';
import { idOf } from '../../src/lib/publish/names/ipns/key-store.ts';
import { lockAddress } from '../../src/lib/storage/lock.ts';

test.each(['Ed25519', 'RSA'])('an %s key is the same key after every format', async (type) => {
  const key = await generateKeyPair(type);
  for (const format of KEY_FORMATS) expect(idOf(await decodeKey(encodeKey(key, format), 'It'))).toBe(idOf(key));
});

test('a key that is cut short or damaged is refused, and not quoted', async () => {
  const bytes = Buffer.from(encodeKey(await generateKeyPair('Ed25519'), 'libp2p-protobuf-cleartext'));
  const damaged = Buffer.from(bytes);
  damaged[10] ^= 1;
  for (const text of ['', bytes.toString('base64').slice(0, 60), damaged.toString('base64'), '-----BEGIN X-----'])
    await expect(decodeKey(Buffer.from(text), 'It')).rejects.toMatchObject({
      message: 'It holds no private key that pinpress can read.',
    });
});

test('the content hash of a CID is the example in EIP-1577', () => {
  expect(ensContentHash('ipfs', 'QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4')).toBe(
    '0xe3010170122029f2d17be6139079dc48696d1f582a8530eb9805b561eda517e22a892c7e3f1f',
  );
});

test('the content hash of a name is its namespace, then a libp2p-key CID that holds the public key', async () => {
  const key = await generateKeyPair('Ed25519');
  const expected = `0xe5010172002408011220${Buffer.from(key.publicKey.raw).toString('hex')}`;
  for (const id of [idOf(key), key.publicKey.toString()]) expect(ensContentHash('ipns', id)).toBe(expected);
});

test.each(['darwin', 'linux', 'win32'])('on %s the place of a lock does not depend on TMPDIR', (platform) => {
  onTestFinished(() => vi.unstubAllEnvs());
  const addressUnder = (folder) => {
    vi.stubEnv('TMPDIR', folder);
    return lockAddress('/srv/blog', platform);
  };
  expect(addressUnder('/var/folders/ab/T')).toBe(addressUnder(''));
  expect(lockAddress('/srv/other', platform)).not.toBe(addressUnder(''));
});
