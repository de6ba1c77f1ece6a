// Which folders to watch, and which names in each can change the site.
import fs from 'node:fs';
import path from 'node:path';
import { MARKDOWN } from '../names/source.ts';
import { isPrivateName } from '../pack/source/folder.ts';
import { isTemporary, listEntries, realPath, WELL_KNOWN } from '../support/files.ts';

export interface Inputs {
  /** Files and folders. They need not exist. */
  paths: string[];
  /** Folders that pinpress writes, which may lie inside those. */
  ignored: string[];
}

export type NameTest = (name: string) => boolean;

export interface WatchedFolder {
  dir: string;
  matters: NameTest;
}

/** What editors, version control and systems write beside the writer's files. */
const NOISE = /^(\.git|node_modules|\.DS_Store|4913|\.#.*|#.*#|.*~|\..*\.sw.)$/;

/** One that cannot be listed is gone, or will fail the build with a message of its own. */
function foldersIn(dir: string): string[] {
  try {
    return listEntries(dir).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
  } catch {
    return [];
  }
}

function tree(dir: string, ignored: string[], isWanted: NameTest): WatchedFolder[] {
  const matters: NameTest = (name) =>
    isWanted(name) && !NOISE.test(name) && !isTemporary(name) && !ignored.includes(path.join(dir, name));
  const below = foldersIn(dir).filter((name) => matters(name) && (!isPrivateName(name) || name === WELL_KNOWN));
  return [{ dir, matters }, ...below.flatMap((name) => tree(path.join(dir, name), ignored, isWanted))];
}

/** Seen from above, since a watch on a thing itself ends when an editor replaces it. */
function fromAbove(target: string): WatchedFolder {
  const dir = path.dirname(target);
  return fs.existsSync(dir) ? { dir, matters: (name) => name === path.basename(target) } : fromAbove(dir);
}

/** One post may lie in a home folder, so only what its text names is watched. */
function namedBy(post: string): NameTest {
  const text = fs.readFileSync(post, 'utf8').normalize('NFC').toLowerCase();
  const spellings = (name: string): string[] => [name, encodeURI(name), name.replaceAll(' ', '%20')];
  return (name) => spellings(name.normalize('NFC')).some((spelling) => text.includes(spelling.toLowerCase()));
}

function inside(target: string, ignored: string[]): WatchedFolder[] {
  try {
    if (fs.statSync(target).isDirectory()) return tree(target, ignored, () => true);
    return MARKDOWN.test(target) ? tree(path.dirname(target), ignored, namedBy(target)) : [];
  } catch {
    // Its return is seen from above.
    return [];
  }
}

export function watchedFolders(inputs: Inputs): WatchedFolder[] {
  const ignored = inputs.ignored.map(realPath);
  return inputs.paths.flatMap((given) => {
    const target = realPath(given);
    // These two differ where it is a symbolic link.
    const named = path.join(realPath(path.dirname(given)), path.basename(given));
    return [fromAbove(named), fromAbove(target), ...inside(target, ignored)];
  });
}
