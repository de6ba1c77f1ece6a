import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { decodeKey, encodeKey, type KeyFormat } from '../publish/names/ipns/key-formats.ts';
import { idOf, KeyStore, writeSecret } from '../publish/names/ipns/key-store.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import { pinpressError, usageError } from '../support/errors.ts';

export interface KeyInfo {
  name: string;
  /** The IPNS name. */
  id: string;
}

const storeOf = (options: Options): KeyStore => new KeyStore(setUp(options).stateDir);

/** The keys that pinpress keeps. */
export async function listKeys(options: Options): Promise<KeyInfo[]> {
  const store = storeOf(options);
  const describe = async (name: string): Promise<KeyInfo[]> => {
    const key = await store.read(name);
    return key ? [{ name, id: idOf(key) }] : [];
  };
  return (await Promise.all(store.names().map(describe))).flat();
}

/** Keeps the key in `file`, or on standard input for `-`, under `name`. */
export async function importKey(name: string, file: string, options: Options): Promise<KeyInfo> {
  const store = storeOf(options);
  if (file !== '-' && !fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    throw usageError('not-found', `There is no file ${file}.`, 'Give the name for the key first, and then its file.', {
      file,
    });
  // As a stream: a pipe may have nothing in it yet.
  const bytes = file === '-' ? await buffer(process.stdin) : fs.readFileSync(file);
  const key = await decodeKey(bytes, file === '-' ? 'The input' : file);
  const stored = store.add(name, key) ? key : await store.read(name);
  if (stored && idOf(stored) === idOf(key)) return { name, id: idOf(key) };
  throw pinpressError(
    'would-overwrite',
    `Another key is named ${name}, and pinpress never overwrites one.`,
    'Import it under another name.',
    { file: store.fileOf(name) },
  );
}

/** The key's bytes, and what it stands for. With a `file`, writes them there. */
export async function exportKey(
  name: string,
  { format, file }: { format: KeyFormat; file: string | undefined },
  options: Options,
): Promise<KeyInfo & { bytes: Uint8Array }> {
  const store = storeOf(options);
  const key = await store.read(name);
  if (!key)
    throw usageError(
      'missing-key',
      `There is no key named ${name} in ${store.dir}.`,
      '"pinpress key list" shows those that there are.',
    );
  const bytes = encodeKey(key, format);
  if (file && !writeSecret(file, bytes))
    throw pinpressError(
      'would-overwrite',
      `${file} exists, and pinpress never overwrites a file with a key.`,
      'Name another with --output.',
      { file },
    );
  return { name, id: idOf(key), bytes };
}
