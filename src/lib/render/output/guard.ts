import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { PACKAGE_DIR } from '../../config/installation.ts';
import type { SiteFile } from '../../site/plan/job.ts';
import { isRecord, RECORD_FILE } from '../../site/record.ts';
import { foldersAbove, GENERATOR_TAG, HOST_FILES } from '../../site/site-paths.ts';
import { pinpressError } from '../../support/errors.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { contains, isTemporary, listFolder, realPath } from '../../support/files.ts';
import type { OnDisk } from './scan.ts';

const REMEDY = 'Give --out a new or empty folder.';
/** At the top of every new ext4 disk. */
const RECOVERY_FOLDER = 'lost+found';
/** What a new repository starts with. */
const REPOSITORY_FILE = /^(README|LICEN[CS]E)(\.(md|txt))?$/i;

/** Refuses a folder that holds any of `inputs`, a home folder or pinpress itself, whatever else is in it. */
export function refuseDangerous(out: string, inputs: Record<string, string | undefined>): void {
  const protectedFolders = { 'your home folder': os.homedir(), 'pinpress itself': PACKAGE_DIR, ...inputs };
  for (const [what, where] of Object.entries(protectedFolders)) {
    if (where && contains(out, realPath(where)))
      throw pinpressError('folder-in-use', `The output folder ${out} holds ${what}, so nothing was written.`, REMEDY, {
        file: out,
      });
  }
}

/** Empty where there is no such file. */
export function readInSite(out: string, name: string): Buffer {
  const file = path.join(out, name);
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : Buffer.alloc(0);
}

/** Either file will do, so that the loss of one does not lock a site out of its folder. */
function holdsSite(out: string): boolean {
  return isRecord(readInSite(out, RECORD_FILE)) || readInSite(out, 'index.html').includes(GENERATOR_TAG);
}

/** The names that show a folder to be in use for something else. A build never touches a dot file such as `.git`. */
function foreignNamesIn(out: string): string[] {
  const names = listFolder(out);
  const isRepository = names.includes('.git');
  const isExpected = (name: string): boolean =>
    name.startsWith('.') ||
    isTemporary(name) ||
    isSystemFile(name) ||
    name === RECOVERY_FOLDER ||
    HOST_FILES.includes(name) ||
    (isRepository && REPOSITORY_FILE.test(name));
  return names.filter((name) => !isExpected(name));
}

/** Refuses an output folder that is in use for something other than a pinpress site. */
export function refuseForeign(out: string): void {
  if (fs.statSync(out, { throwIfNoEntry: false })?.isDirectory() === false)
    throw pinpressError('not-a-folder', `${out} is a file, not a folder.`, REMEDY, { file: out });
  const [first] = foreignNamesIn(out);
  if (first && !holdsSite(out)) {
    throw pinpressError(
      'folder-in-use',
      `The output folder ${out} is not empty (it holds ${first}) and pinpress did not make it, so nothing was written.`,
      REMEDY,
      { file: out },
    );
  }
}

/** What writing a file would destroy that is not pinpress's: a file or link on the way, or whatever has its name. */
function usersPathAt(out: string, disk: OnDisk, { path: file, content }: SiteFile): string | undefined {
  for (const folder of foldersAbove(file).map((above) => above.slice(0, -1))) {
    const stat = fs.lstatSync(path.join(out, folder), { throwIfNoEntry: false });
    if (!stat || disk.hasFile(folder)) return undefined;
    if (!stat.isDirectory()) return folder;
  }
  const stat = fs.lstatSync(path.join(out, file), { throwIfNoEntry: false });
  if (!stat) return undefined;
  if (disk.hasFolder(file)) return disk.scan.foreign.find((name) => name.startsWith(`${file}/`));
  // A build that was killed may have written it, and not yet the record that lists it.
  const bytes = stat.isFile() ? readInSite(out, file) : undefined;
  const isOurs = bytes?.includes(GENERATOR_TAG) || (content instanceof Uint8Array && bytes?.equals(content));
  return isOurs ? undefined : file;
}

/** Refuses to let a path that an archive chose replace anything of the user's. */
export function refuseReplacing(out: string, disk: OnDisk, file: SiteFile): void {
  const inTheWay = disk.hasFile(file.path) ? undefined : usersPathAt(out, disk, file);
  if (!inTheWay) return;
  throw pinpressError(
    'file-in-the-way',
    `An old URL of the blog needs ${file.path}, but pinpress did not make the ${inTheWay} in ${out}, so nothing was written.`,
    "Move it out of that folder. To publish it at that address, put it in a theme's public/ folder.",
    { file: inTheWay },
  );
}
