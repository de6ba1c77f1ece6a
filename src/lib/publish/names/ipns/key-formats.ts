// A private key as `ipfs key export` writes it and `ipfs key import` reads it.

import { createPrivateKey } from 'node:crypto';
import {
  generateKeyPairFromSeed,
  privateKeyFromProtobuf,
  privateKeyFromRaw,
  privateKeyToProtobuf,
} from '@libp2p/crypto/keys';
import type { PrivateKey } from '@libp2p/interface';
import { usageError } from '../../../support/errors.ts';
import { decodeUnicode } from '../../../support/text.ts';

/** The first two are Kubo's names. `base64` is the first as text, for a secret in the environment. */
export const KEY_FORMATS = ['libp2p-protobuf-cleartext', 'pem-pkcs8-cleartext', 'base64'] as const;
export type KeyFormat = (typeof KEY_FORMATS)[number];

const SEED_BYTES = 32;

async function fromPem(pem: string): Promise<PrivateKey> {
  const key = createPrivateKey(pem);
  if (key.asymmetricKeyType === 'rsa') return privateKeyFromRaw(key.export({ type: 'pkcs1', format: 'der' }));
  if (key.asymmetricKeyType !== 'ed25519') throw new Error('unsupported type of key');
  return generateKeyPairFromSeed('Ed25519', Buffer.from(key.export({ format: 'jwk' }).d as string, 'base64url'));
}

function toPem({ type, raw, publicKey }: PrivateKey): string {
  const jwkOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64url');
  if (type !== 'RSA' && type !== 'Ed25519')
    throw usageError('bad-usage', `A ${type} key cannot be written as PEM.`, 'Leave out --format.');
  const key =
    type === 'RSA'
      ? createPrivateKey({ key: Buffer.from(raw), format: 'der', type: 'pkcs1' })
      : createPrivateKey({
          format: 'jwk',
          key: { kty: 'OKP', crv: 'Ed25519', d: jwkOf(raw.subarray(0, SEED_BYTES)), x: jwkOf(publicKey.raw) },
        });
  return key.export({ type: 'pkcs8', format: 'pem' }) as string;
}

/** Reads a key in any of the formats. `where` names it for the message, which never quotes the bytes. */
export async function decodeKey(bytes: Uint8Array, where: string): Promise<PrivateKey> {
  const text = decodeUnicode(bytes)?.trim() ?? '';
  try {
    const protobuf = /^[\w\s+/=-]+$/.test(text) ? Buffer.from(text, 'base64') : bytes;
    const key = text.includes('-----BEGIN') ? await fromPem(text) : privateKeyFromProtobuf(protobuf);
    // A mistyped key still parses, and would sign records that nobody accepts.
    const sample = Buffer.from('pinpress');
    if (!(await key.publicKey.verify(sample, await key.sign(sample)))) throw new Error('its halves do not match');
    return key;
  } catch {
    throw usageError(
      'bad-key',
      `${where} holds no private key that pinpress can read.`,
      'Give what "ipfs key export" or "pinpress key export" writes, unencrypted; in a variable, as base64 or PEM.',
    );
  }
}

export function encodeKey(key: PrivateKey, format: KeyFormat): Uint8Array {
  if (format === 'pem-pkcs8-cleartext') return Buffer.from(toPem(key));
  const protobuf = Buffer.from(privateKeyToProtobuf(key));
  return format === 'base64' ? Buffer.from(`${protobuf.toString('base64')}\n`) : protobuf;
}
