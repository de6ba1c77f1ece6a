import { foldName } from '../support/file-names.ts';
import { foldersAbove } from './site-paths.ts';

/** A file and a folder of one name have the same folded spelling. */
const folded = (path: string): string => foldName(path.replace(/\/$/, ''));

/** The files of a site and their folders, to tell whether one more can stand beside them on any file system. */
export class TakenPaths {
  /** As they are spelt, folders with a closing slash, by their folded spelling. */
  readonly #paths = new Map<string, string>();

  constructor(files: string[]) {
    for (const file of files) this.add(file);
  }

  add(file: string): void {
    for (const path of [...foldersAbove(file), file]) this.#paths.set(folded(path), path);
  }

  /** What is in the way of `file`, if anything. */
  obstacleTo(file: string): string | undefined {
    for (const folder of foldersAbove(file)) {
      const taken = this.#paths.get(folded(folder));
      if (taken !== undefined && taken !== folder) return taken;
    }
    return this.#paths.get(folded(file));
  }
}
