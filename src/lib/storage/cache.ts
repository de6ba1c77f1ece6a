import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../support/errors.ts';
import { listFolder, remove, sweepTemporaries, temporaryName, writeAtomically } from '../support/files.ts';
import { fingerprint, sha256 } from '../support/hash.ts';

export interface NamedBytes {
  path: string;
  content: Uint8Array;
}

const CHECKSUM_BYTES = 32;
const DAY = 86_400_000;
const ENTRY_NAME = /^[0-9a-f]{24,}$/;
/** Small files take a whole disk block each. */
const DISK_BLOCK = 4096;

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

  /** For bytes that the caller checks itself, under a hexadecimal key. */
  readUnchecked(key: string): Buffer | undefined {
    const file = this.#file(key);
    try {
      const stat = fs.statSync(file, { throwIfNoEntry: false });
      if (!stat) return undefined;
      // Pruning goes by this time; once a day is often enough to mark a file as in use.
      if (Date.now() - stat.mtimeMs > DAY) fs.utimesSync(file, new Date(), new Date());
      return fs.readFileSync(file);
    } catch {
      return undefined;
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
    this.#written += Math.max(bytes.length, DISK_BLOCK);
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

  /** Checks an entry of several values, and gives a function that parses one of them. */
  openJson(name: string): (<T>(index: number) => T) | undefined {
    const lines = this.#read(name)?.toString('latin1').split('\n');
    return lines && ((index) => JSON.parse(lines[index] as string));
  }

  readJson<T>(name: string): T | undefined {
    return this.openJson(name)?.<T>(0);
  }

  /** As ASCII, which is read back faster than text with even one wider character in it. */
  writeJson(name: string, ...values: unknown[]): void {
    const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const lines = values.map((value) => JSON.stringify(value).replace(/[\u0080-\uffff]/g, escaped));
    this.#write(name, Buffer.from(lines.join('\n'), 'latin1'));
  }

  /** The files cached under `name`, made first if need be. */
  async files(name: string, make: () => Promise<NamedBytes[]>): Promise<NamedBytes[]> {
    const cached = this.#read(name);
    if (cached) {
      let end = cached.indexOf('\n') + 1;
      const sizes: [string, number][] = JSON.parse(cached.toString('utf8', 0, end));
      return sizes.map(([file, size]) => {
        end += size;
        return { path: file, content: cached.subarray(end - size, end) };
      });
    }
    const files = await make();
    const sizes = JSON.stringify(files.map((file) => [file.path, file.content.length]));
    this.#write(name, Buffer.concat([Buffer.from(`${sizes}\n`), ...files.map((file) => file.content)]));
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
    const known = this.readJson<number>('size');
    if (known !== undefined && this.#written === 0 && known <= limit) return;
    let size = (known ?? Number.POSITIVE_INFINITY) + this.#written;
    if (size > limit) {
      const entries = this.#entries().sort((a, b) => a.used - b.used);
      size = entries.reduce((sum, entry) => sum + entry.size, 0);
      const goal = size > limit ? limit * 0.8 : limit;
      for (const entry of entries) {
        if (size <= goal) break;
        remove(entry.file);
        size -= entry.size;
      }
    }
    this.writeJson('size', size);
    this.#written = 0;
  }

  #entries(): { file: string; size: number; used: number }[] {
    const root = path.join(this.dir, 'entries');
    // Only names of our own making count, in case the cache was pointed at a folder that holds other things.
    const shards = listFolder(root).filter((shard) => /^[0-9a-f]$/.test(shard));
    return shards.flatMap((shard) =>
      listFolder(path.join(root, shard)).flatMap((name) => {
        const file = path.join(root, shard, name);
        const stat = ENTRY_NAME.test(name) && fs.statSync(file, { throwIfNoEntry: false });
        return stat ? [{ file, size: Math.max(stat.size, DISK_BLOCK), used: stat.mtimeMs }] : [];
      }),
    );
  }
}

/** Covers the key too, so that one entry copied over another is noticed. */
function checksum(key: string, bytes: Uint8Array): Buffer {
  return sha256(key + fingerprint(bytes));
}
