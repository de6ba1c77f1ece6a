import fs from 'node:fs';
import { isSiteName, pathDigest } from '../../site/site-paths.ts';
import { errorCode } from '../../support/errors.ts';
import { WELL_KNOWN } from '../../support/files.ts';

/** What the last build wrote beyond the usual names. */
export interface AddedPaths {
  themeFiles: string[];
  /** Each by its `pathDigest`. */
  oldPaths?: string[] | undefined;
}

/** What is in the output folder now. Dot files are not looked at, except for a theme's `.well-known`, and links are not followed. */
export interface Scan {
  /** Each file's stamp. */
  files: Map<string, string>;
  folders: string[];
  /** Files and folders that are not ours. */
  foreign: string[];
}

/** Changes whenever the file is written: unlike `mtime`, `ctime` cannot be set back. */
export function stampOf(file: string): string {
  const { size, ctimeMs } = fs.lstatSync(file);
  return `${size}:${ctimeMs}`;
}

export const sizeInStamp = (stamp: string): number => Number.parseInt(stamp, 10);

function entriesOf(dir: string): fs.Dirent[] {
  try {
    return fs.readdirSync(dir, { withFileTypes: true });
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Lists the output folder. */
export function scanOutput(out: string, { themeFiles, oldPaths }: AddedPaths): Scan {
  const oldDigests = new Set(oldPaths);
  const scan: Scan = { files: new Map(), folders: [], foreign: [] };
  const isThemePath = (path: string): boolean =>
    themeFiles.some((file) => file === path || file.startsWith(`${path}/`));
  const isAtOldUrl = (path: string, entry: fs.Dirent): boolean =>
    oldDigests.has(pathDigest(entry.isDirectory() ? `${path}/` : path));
  const visit = (folder: string, isInSiteFolder: boolean): void => {
    for (const entry of entriesOf(`${out}/${folder}`)) {
      const path = folder + entry.name;
      const isSitePath = isInSiteFolder || isSiteName(path);
      const isUsersDotFile = entry.name.startsWith('.') && !(entry.name === WELL_KNOWN && isThemePath(path));
      if (isUsersDotFile) {
        // It keeps a folder from being removed with the theme that brought it.
        if (folder && !isInSiteFolder) scan.foreign.push(path);
      } else if (!isSitePath && !isThemePath(path) && !isAtOldUrl(path, entry)) {
        scan.foreign.push(path);
      } else if (!entry.isDirectory()) {
        scan.files.set(path, stampOf(`${out}/${path}`));
      } else {
        scan.folders.push(path);
        visit(`${path}/`, isSitePath);
      }
    }
  };
  visit('', false);
  return scan;
}
