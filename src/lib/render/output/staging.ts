import fs from 'node:fs';
import path from 'node:path';
import { type Content, importFile, type Link } from '../../ipfs/unixfs-write.ts';
import { RECORD_FILE } from '../../site/record.ts';
import { listEntries, remove, sweepTemporaries, temporaryName } from '../../support/files.ts';
import { rename } from '../../support/rename.ts';

/** Pages, and the folders that hold them. */
const PAGES = /\.html$|^(posts|page|tags|archive)\b/;

/** The record comes first, as it marks the folder as ours, and the home page last, as it leads to all else. */
function moveOrder(file: string): number {
  if (file === RECORD_FILE) return 0;
  if (file === 'index.html') return 3;
  return PAGES.test(file) ? 2 : 1;
}

/** Beside the output where that is on the same disk and writable, so that no half-written file is ever inside it. */
function stagingParent(out: string): string {
  const parent = path.dirname(out);
  if (!fs.existsSync(out)) return parent;
  try {
    fs.accessSync(parent, fs.constants.W_OK);
    return fs.statSync(parent).dev === fs.statSync(out).dev ? parent : out;
  } catch {
    return out;
  }
}

/** Holds new and changed files until all of them are whole. */
export class Staging {
  readonly #out: string;
  readonly #dir: string;
  readonly #createdFolders = new Set<string>();

  constructor(out: string) {
    const name = `.${path.basename(out)}`;
    const parent = stagingParent(out);
    sweepTemporaries(parent, name);
    this.#out = out;
    this.#dir = temporaryName(path.join(parent, name));
  }

  async write(file: string, content: Content): Promise<Link> {
    const target = `${this.#dir}/${file}`;
    const folder = path.dirname(target);
    if (!this.#createdFolders.has(folder)) {
      this.#createdFolders.add(folder);
      fs.mkdirSync(folder, { recursive: true });
    }
    if (content instanceof Uint8Array) {
      fs.writeFileSync(target, content);
      return importFile(content);
    }
    const fd = fs.openSync(target, 'w');
    async function* writeThrough(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        fs.writeFileSync(fd, chunk);
        yield chunk;
      }
    }
    return importFile(writeThrough(content)).finally(() => fs.closeSync(fd));
  }

  async commit(): Promise<void> {
    if (this.#createdFolders.size === 0) return;
    if (fs.existsSync(this.#out)) await this.#merge();
    else await rename(this.#dir, this.#out);
  }

  /** New files go in before any page that may link to them is replaced, so a kill at any point leaves no dead link. */
  async #merge(): Promise<void> {
    const added: string[] = [];
    const replaced: string[] = [];
    const visit = (folder: string): void => {
      for (const entry of listEntries(path.join(this.#dir, folder))) {
        const file = folder + entry.name;
        const existing = fs.lstatSync(path.join(this.#out, file), { throwIfNoEntry: false });
        if (existing && existing.isDirectory() !== entry.isDirectory()) remove(path.join(this.#out, file));
        if (existing?.isDirectory() && entry.isDirectory()) visit(`${file}/`);
        else if (existing) replaced.push(file);
        else added.push(file);
      }
    };
    visit('');
    added.sort((a, b) => moveOrder(a) - moveOrder(b));
    // A replaced record goes last, so that it never speaks for pages that are not there yet.
    replaced.sort((a, b) => Number(a === RECORD_FILE) - Number(b === RECORD_FILE));
    for (const file of [...added, ...replaced]) await rename(path.join(this.#dir, file), path.join(this.#out, file));
  }

  discard(): void {
    if (this.#createdFolders.size > 0) remove(this.#dir);
  }
}
