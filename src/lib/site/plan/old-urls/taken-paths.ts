import { foldersAbove } from '../../site-paths.ts';

/** The spelling by which Windows and macOS compare names. A file and a folder of one name have the same. */
const folded = (path: string): string => path.replace(/\/$/, '').normalize('NFD').toUpperCase().toLowerCase();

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
