import fs from 'node:fs';
import path from 'node:path';
import { errorCode, pinpressError } from './errors.ts';
import { renameSync } from './rename.ts';
import { compareText } from './text.ts';

const TEMPORARY = /\.pinpress-(\d+)-\w+$/;

/** A name beside `file` that says which process made it, so that `sweepTemporaries` can tell what is abandoned. */
export function temporaryName(file: string): string {
  return `${file}.pinpress-${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}

export const isTemporary = (name: string): boolean => TEMPORARY.test(name);

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Removes what killed processes left in `dir`. */
export function sweepTemporaries(dir: string, prefix = ''): void {
  for (const name of listFolder(dir)) {
    const owner = name.startsWith(prefix) && TEMPORARY.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) remove(path.join(dir, name));
  }
}

/** Tries again for a few seconds where another program has a file open, as `rename` does. */
export function remove(target: string): void {
  fs.rmSync(target, { recursive: true, force: true, maxRetries: 8 });
}

/** Every listing is made here, and sorted, since each disk has an order of its own. */
export function listEntries(dir: string, { mayBeAbsent = false } = {}): fs.Dirent[] {
  try {
    return fs.readdirSync(dir, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    if (mayBeAbsent) return [];
    if (!dir.includes('\ufffd')) throw error;
    throw pinpressError(
      'bad-file-name',
      `The name of the folder ${dir} is not UTF-8, so it cannot be read.`,
      'Rename it.',
      { file: dir },
    );
  }
}

/** The names in a folder; none if it is not there. */
export const listFolder = (dir: string): string[] => listEntries(dir, { mayBeAbsent: true }).map(({ name }) => name);

/** The one name with a leading dot that a site may have: other services look there for proofs and keys. */
export const WELL_KNOWN = '.well-known';

/** Every file below `dir`, sorted, with `/` between folders. Dot files are left out, except for `WELL_KNOWN`. */
export function listFiles(dir: string, skip: (name: string) => boolean = () => false): string[] {
  return listEntries(dir)
    .filter(({ name }) => (name === WELL_KNOWN || !name.startsWith('.')) && !skip(name))
    .flatMap((entry) =>
      entry.isDirectory()
        ? listFiles(path.join(dir, entry.name), skip).map((file) => `${entry.name}/${file}`)
        : [entry.name],
    )
    .sort();
}

export function readFolder(dir: string, files = listFiles(dir)): { path: string; content: Buffer }[] {
  return files.map((file) => ({ path: file, content: fs.readFileSync(path.join(dir, file)) }));
}

export function readIfPresent(file: string): Buffer | undefined {
  return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
}

/** Readers see the old file or the new one, never a part. `durable` also outlasts a power cut. */
export function writeAtomically(file: string, data: string | Uint8Array, { durable = false } = {}): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = temporaryName(file);
  try {
    fs.writeFileSync(temporary, data, { flush: durable });
    renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** The absolute path with links followed, also where its last parts do not exist yet. */
export function realPath(target: string): string {
  const absolute = path.resolve(target);
  if (fs.existsSync(absolute)) return fs.realpathSync.native(absolute);
  const parent = path.dirname(absolute);
  return parent === absolute ? absolute : path.join(realPath(parent), path.basename(absolute));
}

export function contains(dir: string, target: string): boolean {
  const relative = path.relative(dir, target);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}
