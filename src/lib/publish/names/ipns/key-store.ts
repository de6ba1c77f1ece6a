import fs from 'node:fs';
import path from 'node:path';
import type { PrivateKey } from '@libp2p/interface';
import * as z from 'zod';
import { canonicalId, parsePeerId } from '../../../ipfs/peer-id.ts';
import { variableFor } from '../../../net/credentials.ts';
import { StateFile } from '../../../storage/state.ts';
import { errorCode, pinpressError } from '../../../support/errors.ts';
import { listFolder, readIfPresent, temporaryName } from '../../../support/files.ts';
import { parseJsonOrNothing } from '../../../support/text.ts';
import { decodeKey, encodeKey } from './key-formats.ts';
import { checkKeyName, isKeyName, KEY_VARIABLE } from './key-name.ts';

const FORMAT = 1;
const fileSchema = z.object({ format: z.int(), key: z.string().catch('') });
const usedSchema = z.object({ id: z.string().optional() });

/** The IPNS name that a key stands for. */
export const idOf = (key: PrivateKey): string => canonicalId(key.publicKey.toString());

/** Writes a file that only its owner can read, whole or not at all. False, with nothing written, if it exists. */
export function writeSecret(file: string, content: string | Uint8Array): boolean {
  const temporary = temporaryName(file);
  try {
    fs.writeFileSync(temporary, content, { mode: 0o600, flush: true });
    fs.linkSync(temporary, file);
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST' || fs.existsSync(file)) return false;
    // Some disks, as in memory sticks, have no hard links.
    fs.writeFileSync(file, content, { mode: 0o600, flag: 'wx', flush: true });
    return true;
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** The keys that pinpress keeps, one file each in the state folder. None is ever replaced. */
export class KeyStore {
  readonly dir: string;
  readonly #stateDir: string;

  constructor(stateDir: string) {
    this.dir = path.resolve(stateDir, 'keys');
    this.#stateDir = stateDir;
  }

  names(): string[] {
    const files = listFolder(this.dir).filter((file) => file.endsWith('.json'));
    return files
      .map((file) => path.basename(file, '.json'))
      .filter(isKeyName)
      .sort();
  }

  fileOf(name: string): string {
    checkKeyName(name);
    return path.join(this.dir, `${name}.json`);
  }

  async read(name: string): Promise<PrivateKey | undefined> {
    const file = this.fileOf(name);
    const bytes = readIfPresent(file);
    if (!bytes) return undefined;
    const stored = fileSchema.safeParse(parseJsonOrNothing(bytes)).data;
    if (stored && stored.format > FORMAT)
      throw pinpressError('later-format', `${file} was written by a later pinpress.`, 'Upgrade pinpress.', { file });
    return decodeKey(Buffer.from(stored?.key ?? ''), file);
  }

  /** False if the name is taken. */
  add(name: string, key: PrivateKey): boolean {
    const file = this.fileOf(name);
    fs.mkdirSync(this.dir, { recursive: true, mode: 0o700 });
    const stored = { format: FORMAT, id: idOf(key), key: Buffer.from(encodeKey(key, 'base64')).toString().trim() };
    return writeSecret(file, `${JSON.stringify(stored, null, 2)}\n`);
  }

  /** The key that `--ipns` means, by its name or its id: the environment's, or else a stored one. */
  async find(nameOrId: string): Promise<PrivateKey | undefined> {
    const variable = [variableFor(KEY_VARIABLE, nameOrId), KEY_VARIABLE].find((name) => process.env[name]?.trim());
    const supplied = variable ? await decodeKey(Buffer.from(process.env[variable] as string), variable) : undefined;
    if (parsePeerId(nameOrId)) {
      const keys = [supplied, ...(await Promise.all(this.names().map((name) => this.read(name))))];
      const key = keys.find((candidate) => candidate && idOf(candidate) === canonicalId(nameOrId));
      if (!key)
        throw pinpressError(
          'missing-key',
          'there is no key with that id; add it with pinpress key import, or give a name for a new key',
        );
      return key;
    }
    const stored = await this.read(nameOrId);
    if (supplied && stored && idOf(supplied) !== idOf(stored))
      throw pinpressError(
        'wrong-key',
        `${variable} holds another key than the one stored as ${nameOrId}; unset it, or give --ipns another name`,
      );
    const key = supplied ?? stored;
    this.#refuseChange(nameOrId, key);
    return key;
  }

  /** Notes which IPNS name `name` stands for, as a key from the environment leaves no other trace. */
  async noteUse(name: string, key: PrivateKey): Promise<void> {
    await this.#usedAs(name).update((used) => {
      used.id = idOf(key);
    });
  }

  #usedAs(name: string): StateFile<z.output<typeof usedSchema>> {
    return new StateFile(this.#stateDir, 'key', name, usedSchema);
  }

  /** Another key would give the site a new address, and drop the pin that its readers' address leads to. */
  #refuseChange(name: string, key: PrivateKey | undefined): void {
    const { id } = this.#usedAs(name).read();
    if (!id || (key && idOf(key) === id)) return;
    throw pinpressError(
      'missing-key',
      `${name} was published as ${id}, and that key is not here; put it in ${KEY_VARIABLE}, add it with pinpress key import, or give --ipns another name for a new address`,
    );
  }
}
