import fs from 'node:fs';
import path from 'node:path';
import { listFolder, realPath } from '../../support/files.ts';
import { orNothing } from '../../support/or-nothing.ts';
import { type FoundFiles, isPostFormat, isPrivateName, leadsToFileIn } from './files.ts';

/** A folder that cannot be listed has no files to link to, and the link is warned of. */
const namesIn = (dir: string): string[] => orNothing(() => listFolder(dir)) ?? [];

/** One Markdown file, and what it links to. It may lie in a home folder, so only the folders that its links name are listed. */
export function aroundFile(source: string, ignored: string[]): FoundFiles {
  const top = realPath(path.dirname(source));
  const post = path.basename(source).normalize('NFC');
  /** Where each file that has been found so far is on disk. */
  const files = new Map([[post, realPath(source)]]);
  const listings = new Map<string, string[]>();

  function list(dir: string): string[] {
    const names = listings.get(dir) ?? namesIn(dir);
    listings.set(dir, names);
    return names;
  }

  /** Each step must be a name that `dir` lists, so `..` leads nowhere. */
  function find(dir: string, [step, ...rest]: string[]): string[] {
    const names = list(dir).filter((name) => name.normalize('NFC').toLowerCase() === step && !isPrivateName(name));
    return names.flatMap((name) => {
      const onDisk = path.join(dir, name);
      if (ignored.includes(onDisk)) return [];
      if (rest.length > 0) return fs.lstatSync(onDisk).isDirectory() ? find(onDisk, rest) : [];
      if (!leadsToFileIn(top, onDisk)) return [];
      const target = realPath(onDisk);
      // Other Markdown must not get out under a link's name either.
      if (target !== onDisk && isPostFormat(target)) return [];
      const file = path.relative(top, onDisk).split(path.sep).join('/').normalize('NFC');
      files.set(file, target);
      return [file];
    });
  }

  const inAnyCase = (file: string): string[] => find(top, file.toLowerCase().split('/'));
  return {
    paths: [post],
    listing: { top: list(top), paths: [], read: () => '' },
    skipped: [],
    has: (file) => files.has(file) || inAnyCase(file).includes(file),
    onDisk: (file) => files.get(file) as string,
    inAnyCase,
    mayHaveName: () => true,
    endingWith: inAnyCase,
  };
}
