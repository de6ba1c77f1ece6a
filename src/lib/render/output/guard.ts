import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { PACKAGE_DIR } from '../../config/installation.ts';
import { isRecord, RECORD_FILE } from '../../site/record.ts';
import { PinpressError } from '../../support/errors.ts';
import { contains, isTemporary, listFolder, realPath } from '../../support/files.ts';

const REMEDY = 'Give --out a new or empty folder.';
/** What systems put into a folder that its owner thinks of as empty. */
const SYSTEM_FILES = ['Thumbs.db', 'desktop.ini', 'lost+found'];
/** What hosts read from the folder that they deploy. pinpress writes none of these names. */
const HOST_FILES = ['CNAME', '_headers', 'netlify.toml', 'vercel.json'];
/** What a new repository starts with. */
const REPOSITORY_FILE = /^(README|LICEN[CS]E)(\.(md|txt))?$/i;

/** Refuses a folder that holds any of `inputs`, a home folder or pinpress itself, whatever else is in it. */
export function refuseDangerous(out: string, inputs: Record<string, string | undefined>): void {
  const protectedFolders = { 'your home folder': os.homedir(), 'pinpress itself': PACKAGE_DIR, ...inputs };
  for (const [what, where] of Object.entries(protectedFolders)) {
    if (where && contains(out, realPath(where)))
      throw new PinpressError(`The output folder ${out} holds ${what}, so nothing was written.`, REMEDY);
  }
}

/** Empty where there is no such file. */
export function readInSite(out: string, name: string): Buffer {
  const file = path.join(out, name);
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : Buffer.alloc(0);
}

/** Either file will do, so that the loss of one does not lock a site out of its folder. */
function holdsSite(out: string): boolean {
  return (
    isRecord(readInSite(out, RECORD_FILE)) ||
    readInSite(out, 'index.html').includes('<meta name="generator" content="pinpress">')
  );
}

/** The names that show a folder to be in use for something else. A build never touches a dot file such as `.git`. */
function foreignNamesIn(out: string): string[] {
  const names = listFolder(out);
  const isRepository = names.includes('.git');
  const isExpected = (name: string): boolean =>
    name.startsWith('.') ||
    isTemporary(name) ||
    SYSTEM_FILES.includes(name) ||
    HOST_FILES.includes(name) ||
    (isRepository && REPOSITORY_FILE.test(name));
  return names.filter((name) => !isExpected(name));
}

/** Refuses an output folder that is in use for something other than a pinpress site. */
export function refuseForeign(out: string): void {
  if (fs.statSync(out, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new PinpressError(`${out} is a file, not a folder.`, REMEDY);
  const [first] = foreignNamesIn(out);
  if (first && !holdsSite(out)) {
    throw new PinpressError(
      `The output folder ${out} is not empty (it holds ${first}) and pinpress did not make it, so nothing was written.`,
      REMEDY,
    );
  }
}
