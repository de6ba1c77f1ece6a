// Which files a folder has, all by their path from its top in NFC. Nothing outside is ever opened.
import fs from 'node:fs';
import path from 'node:path';
import { MARKDOWN } from '../../names/source.ts';
import { groupBy } from '../../support/collections.ts';
import { errorCode } from '../../support/errors.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { contains, listEntries, listFolder, realPath } from '../../support/files.ts';
import { decodeUnicode, printable } from '../../support/text.ts';
import { type Cause, type Finding, leftOut } from '../report.ts';

/** What a generator may see of a folder. */
export interface Listing {
  /** The names at the top, sorted, dot files included. */
  top: string[];
  paths: readonly string[];
  /** The text of one of `paths` or of a hidden file. It is empty if there is no such file. */
  read(file: string): string;
}

export interface FileIndex {
  /** Sorted. */
  paths: readonly string[];
  has(file: string): boolean;
  onDisk(file: string): string;
  /** The files at the path `file`, in any letter case. */
  inAnyCase(file: string): string[];
  /** False only where no file has the name `name`, in any folder and any letter case. */
  mayHaveName(name: string): boolean;
  /** The files whose path ends with `tail`, in any letter case, nearest the top first. */
  endingWith(tail: string): string[];
}

export interface FoundFiles extends FileIndex {
  listing: Listing;
  skipped: Finding[];
}

/** Jekyll's importers write posts as HTML. */
export const isPostFormat = (file: string): boolean =>
  MARKDOWN.test(file) || /(^|\/)_(posts|drafts)\/.*\.html$/.test(file);

export const isPrivateName = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

/** Whether a symbolic link leads to a file inside `dir` that is not hidden. */
export function leadsToFileIn(dir: string, link: string): boolean {
  if (!fs.existsSync(link)) return false;
  const target = realPath(link);
  const isHidden = path.relative(dir, target).split(path.sep).some(isPrivateName);
  return contains(dir, target) && !isHidden && fs.statSync(target).isFile();
}

/** An earlier build into another output folder leaves one. */
const isBuiltSite = (dir: string): boolean =>
  ['pinpress.json', 'index.html'].every((name) => fs.existsSync(path.join(dir, name)));

/** A path's last step and its last two, in lower case. One is not enough, as every page bundle has an `index.md`. */
function tailsOf(file: string): string[] {
  const steps = file.toLowerCase().split('/').slice(-2);
  return steps.length === 1 ? steps : [steps[1] as string, steps.join('/')];
}

/** `files` has where each is on disk. Most blogs never need the other indexes, so they are made on first use. */
function indexOf(files: Map<string, string>): FileIndex {
  const paths = [...files.keys()].sort();
  let byPath: Map<string, string[]> | undefined;
  let byTail: Map<string, string[]> | undefined;
  const withTail = (tail: string): string[] => {
    byTail ??= groupBy(paths.flatMap((file) => tailsOf(file).map((end): [string, string] => [end, file])));
    return byTail.get(tailsOf(tail).at(-1) as string) ?? [];
  };
  return {
    paths,
    has: (file) => files.has(file),
    onDisk: (file) => files.get(file) as string,
    inAnyCase(file) {
      byPath ??= groupBy(paths.map((own) => [own.toLowerCase(), own]));
      return byPath.get(file.toLowerCase()) ?? [];
    },
    mayHaveName: (name) => withTail(name).length > 0,
    endingWith: (tail) =>
      withTail(tail)
        .filter((file) => `/${file}`.toLowerCase().endsWith(`/${tail.toLowerCase()}`))
        .sort((a, b) => a.length - b.length),
  };
}

function readText(onDisk: string): string {
  const bytes = fs.lstatSync(onDisk).isFile() ? fs.readFileSync(onDisk) : Buffer.alloc(0);
  return printable(decodeUnicode(bytes) ?? bytes.toString('latin1'));
}

function readHidden(top: string, file: string): string {
  try {
    return /(^|\/)\./.test(file) && !file.startsWith('../') ? readText(path.join(top, file)) : '';
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return '';
    throw error;
  }
}

/** `ignored` are the real paths of folders of pinpress's own that may lie inside. */
export function walkFolder(source: string, ignored: string[]): FoundFiles {
  const top = realPath(source);
  const files = new Map<string, string>();
  const skipped: Finding[] = [];
  const skip = (file: string, cause: Cause): void => void skipped.push({ ...cause, file });
  const add = (file: string, onDisk: string): void => {
    if (files.has(file)) skip(file, leftOut('skipped-duplicate-name'));
    files.set(file, onDisk);
  };
  const walk = (folder: string): void => {
    const dir = path.join(top, folder, path.sep);
    for (const entry of listEntries(dir)) {
      const onDisk = dir + entry.name;
      const file = (folder + entry.name).normalize('NFC');
      if (entry.name.startsWith('.') || isSystemFile(entry.name)) skip(file, leftOut('skipped-hidden'));
      else if (entry.name === 'node_modules') skip(file, leftOut('skipped-packages'));
      else if (ignored.includes(onDisk)) continue;
      else if (entry.isDirectory() && isBuiltSite(onDisk)) skip(file, leftOut('skipped-built-site'));
      else if (entry.isDirectory()) walk(`${folder}${entry.name}/`);
      else if (entry.isFile()) add(file, onDisk);
      else if (leadsToFileIn(top, onDisk)) add(file, realPath(onDisk));
      else skip(file, leftOut('skipped-symlink'));
    }
  };
  walk('');
  const index = indexOf(files);
  const read = (file: string): string => (index.has(file) ? readText(index.onDisk(file)) : readHidden(top, file));
  const names = listFolder(top).map((name) => name.normalize('NFC'));
  return { ...index, listing: { top: names.sort(), paths: index.paths, read }, skipped };
}
