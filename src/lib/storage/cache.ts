import fs from 'node:fs';
import path from 'node:path';
import { CODE_KEY } from '../config/installation.ts';
import { errorCode, StaleCacheError, UnavailableError } from '../support/errors.ts';
import { remove, sweepTemporaries, temporaryName, writeAtomically } from '../support/files.ts';
import { fingerprint, sha256 } from '../support/hash.ts';
import { orNothing } from '../support/or-nothing.ts';
import { evictOldest, sizeOnDisk } from './eviction.ts';
import { stampOf } from './stamp.ts';

export interface NamedBytes {
  path: string;
  content: Uint8Array;
}

const CHECKSUM_BYTES = 32;
const DAY = 86_400_000;

/** Names what a stage makes of `inputs`, which should be the very values that the stage is given. */
export function stageKey(stage: string, inputs: unknown): string {
  // Time zones and Unicode's tables come with Node.
  return `${stage}:${fingerprint([CODE_KEY, process.version, inputs])}`;
}

/**
 * Runs `work`, and if something that it remembered no longer holds, runs it once more with no trust in earlier runs.
 * A block that is unavailable counts, since what was remembered as present may have left the cache and the sources.
 */
export async function retryAfresh<T>(work: (isAfresh: boolean) => Promise<T>): Promise<T> {
  try {
    return await work(false);
  } catch (error) {
    if (error instanceof StaleCacheError || error instanceof UnavailableError) return work(true);
    throw error;
  }
}

/**
 * Things that can be fetched or computed again. Nothing here is trusted: a damaged or absent file is a miss, which
 * is also why processes can share the folder without a lock.
 */
export class Cache {
  readonly dir: string;
  #written = 0;

  constructor(dir: string) {
    this.dir = path.resolve(dir);
  }

  #file(key: string): string {
    return `${this.dir}/entries/${key.at(-1)}/${key}`;
  }

  has(key: string): boolean {
    return fs.existsSync(this.#file(key));
  }

  /** Changes whenever an entry is written or marked as in use. An absent entry has none. */
  stampOf(key: string): string | undefined {
    const stat = orNothing(() => fs.statSync(this.#file(key), { throwIfNoEntry: false }));
    return stat && stampOf(stat);
  }

  /** For bytes that the caller checks itself, under a hexadecimal key. */
  readUnchecked(key: string): Buffer | undefined {
    const file = this.#file(key);
    return orNothing(() => {
      const stat = fs.statSync(file, { throwIfNoEntry: false });
      if (!stat) return undefined;
      // Pruning goes by this time; once a day is often enough to mark a file as in use.
      if (Date.now() - stat.mtimeMs > DAY) fs.utimesSync(file, new Date(), new Date());
      return fs.readFileSync(file);
    });
  }

  /** Changes the stamp of an entry that was found damaged, so that whatever relies on the stamp makes it again. */
  distrust(key: string): void {
    try {
      fs.utimesSync(this.#file(key), 0, 0);
    } catch {
      // It has gone, or the cache cannot be written, which the next write reports.
    }
  }

  writeUnchecked(key: string, bytes: Uint8Array): void {
    const file = this.#file(key);
    try {
      fs.writeFileSync(file, bytes);
    } catch (error) {
      if (errorCode(error) === 'EISDIR') remove(file);
      else if (errorCode(error) !== 'ENOENT') throw error;
      writeAtomically(file, bytes);
    }
    this.#written += sizeOnDisk(bytes.length);
  }

  #read(name: string): Buffer | undefined {
    const key = fingerprint(name);
    const sealed = this.readUnchecked(key);
    if (!sealed) return undefined;
    const bytes = sealed.subarray(CHECKSUM_BYTES);
    return checksum(key, bytes).equals(sealed.subarray(0, CHECKSUM_BYTES)) ? bytes : undefined;
  }

  #write(name: string, bytes: Uint8Array): void {
    const key = fingerprint(name);
    this.writeUnchecked(key, Buffer.concat([checksum(key, bytes), bytes]));
  }

  readJson<T>(name: string): T | undefined {
    const bytes = this.#read(name);
    return bytes && JSON.parse(bytes.toString('latin1'));
  }

  /** As ASCII, which is read back faster than text with even one wider character in it. */
  writeJson(name: string, value: unknown): void {
    const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.#write(name, Buffer.from(JSON.stringify(value).replace(/[\u0080-\uffff]/g, escaped), 'latin1'));
  }

  /** The files cached under `name`, made first if need be. */
  async files(name: string, make: () => Promise<NamedBytes[]>): Promise<NamedBytes[]> {
    const cached = this.#read(name);
    if (cached) return splitFiles(cached);
    const files = await make();
    this.#write(name, joinFiles(files));
    return files;
  }

  /** Lends `work` an empty folder, and removes it afterwards. */
  async scratch<T>(work: (dir: string) => Promise<T>): Promise<T> {
    const dir = temporaryName(path.join(this.dir, 'scratch', 'work'));
    fs.mkdirSync(dir, { recursive: true });
    try {
      return await work(fs.realpathSync(dir));
    } finally {
      remove(dir);
    }
  }

  /** Drops the least recently used entries once the total passes `limit`. A running estimate spares most scans. */
  prune(limit: number): void {
    sweepTemporaries(path.join(this.dir, 'scratch'));
    const lastSize = this.readJson<number>('size') ?? Number.POSITIVE_INFINITY;
    const estimate = lastSize + this.#written;
    if (this.#written === 0 && estimate <= limit) return;
    this.writeJson('size', estimate <= limit ? estimate : evictOldest(path.join(this.dir, 'entries'), limit));
    this.#written = 0;
  }
}

/** One line of JSON that gives each file's path and size, and then their bytes. */
function joinFiles(files: NamedBytes[]): Buffer {
  const index = JSON.stringify(files.map((file) => ({ path: file.path, size: file.content.length })));
  return Buffer.concat([Buffer.from(`${index}\n`), ...files.map((file) => file.content)]);
}

function splitFiles(joined: Buffer): NamedBytes[] {
  let offset = joined.indexOf('\n') + 1;
  const index: { path: string; size: number }[] = JSON.parse(joined.toString('utf8', 0, offset));
  return index.map((file) => {
    const content = joined.subarray(offset, offset + file.size);
    offset += file.size;
    return { path: file.path, content };
  });
}

/** Covers the key too, so that one entry copied over another is noticed. */
function checksum(key: string, bytes: Uint8Array): Buffer {
  return sha256(key + fingerprint(bytes));
}
