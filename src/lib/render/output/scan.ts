import fs from 'node:fs';
import { isSiteName, pathDigest } from '../../site/site-paths.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { listEntries, WELL_KNOWN } from '../../support/files.ts';
import { isFolder, pathIn, type SiteEntry, type SiteTree } from './site-tree.ts';

/** What the last build wrote beyond the usual names. */
export interface AddedPaths {
  themeFiles: string[];
  /** Each by its `pathDigest`. */
  oldPaths?: string[] | undefined;
}

/**
 * How the output folder differs from what the last build left. Dot files are not looked at, except for a theme's
 * `.well-known`, nor are a system's own files. Links are not followed.
 */
export interface Scan {
  /** The stamp of each file that was edited or added. */
  changed: Map<string, string>;
  addedFolders: Set<string>;
  /** Files and folders that are gone, or no longer count as ours. */
  missing: Set<string>;
  /** Files and folders that are not ours. */
  foreign: string[];
}

/** Changes whenever the file is written: unlike `mtime`, `ctime` cannot be set back. */
export function stampOf(file: string): string {
  const { size, ctimeMs } = fs.lstatSync(file);
  return `${size}:${ctimeMs}`;
}

export const sizeInStamp = (stamp: string): number => Number.parseInt(stamp, 10);

/** Some disks of macOS list in NFD what was written in NFC. Such an entry gets back the name that it was given. */
function entriesOf(dir: string, known: Map<string, SiteEntry>): fs.Dirent[] {
  const entries = listEntries(dir, { mayBeAbsent: true });
  let listed: Set<string> | undefined;
  for (const entry of entries) {
    const composed = known.has(entry.name) ? entry.name : entry.name.normalize('NFC');
    if (composed === entry.name) continue;
    listed ??= new Set(entries.map(({ name }) => name));
    if (!listed.has(composed) && fs.existsSync(`${dir}/${composed}`)) entry.name = composed;
  }
  return entries;
}

/** Looks at every file in the output folder, and compares it with `tree`. */
export function scanOutput(out: string, { themeFiles, oldPaths }: AddedPaths, tree: SiteTree): Scan {
  const oldDigests = new Set(oldPaths);
  const scan: Scan = { changed: new Map(), addedFolders: new Set(), missing: new Set(), foreign: [] };
  const isThemePath = (path: string): boolean =>
    themeFiles.some((file) => file === path || file.startsWith(`${path}/`));
  const isAtOldUrl = (path: string, entry: fs.Dirent): boolean =>
    oldDigests.has(pathDigest(entry.isDirectory() ? `${path}/` : path));

  const visit = (folder: string, isInSiteFolder: boolean): void => {
    const unseen = new Map<string, SiteEntry>();
    for (const known of tree.entriesIn(folder)) unseen.set(known.name, known);
    /** What the tree has by this name, if that is of the same kind. */
    const see = (entry: fs.Dirent): SiteEntry | undefined => {
      const known = unseen.get(entry.name);
      if (!known || isFolder(known) !== entry.isDirectory()) return undefined;
      unseen.delete(entry.name);
      return known;
    };

    for (const entry of entriesOf(`${out}/${folder}`, unseen)) {
      if (entry.isFile() && isSystemFile(entry.name)) continue;
      const path = pathIn(folder, entry.name);
      const isSitePath = isInSiteFolder || isSiteName(path);
      const isUsersDotFile = entry.name.startsWith('.') && !(entry.name === WELL_KNOWN && isThemePath(path));
      if (isUsersDotFile) {
        // It keeps a folder from being removed with the theme that brought it.
        if (folder && !isInSiteFolder) scan.foreign.push(path);
      } else if (!isSitePath && !isThemePath(path) && !isAtOldUrl(path, entry)) {
        scan.foreign.push(path);
      } else if (!entry.isDirectory()) {
        const stamp = stampOf(`${out}/${path}`);
        if (see(entry)?.stamp !== stamp) scan.changed.set(path, stamp);
      } else {
        if (!see(entry)) scan.addedFolders.add(path);
        visit(path, isSitePath);
      }
    }

    for (const { name } of unseen.values()) {
      scan.missing.add(pathIn(folder, name));
      tree.walk((path) => scan.missing.add(path), pathIn(folder, name));
    }
  };
  visit('', false);
  return scan;
}
