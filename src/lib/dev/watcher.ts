import fs from 'node:fs';
import path from 'node:path';
import { groupBy } from '../support/collections.ts';
import { errorCode } from '../support/errors.ts';
import { contains } from '../support/files.ts';
import { type Inputs, type NameTest, watchedFolders } from './watched-folders.ts';

/** Says that something has changed, and leaves it to the build to find what. One watch serves a whole folder. */
export class Watcher {
  readonly #onChange: () => void;
  readonly #watches = new Map<string, fs.FSWatcher>();
  #tests = new Map<string, NameTest[]>();

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Call before each reading of the inputs, so that nothing written after it is missed. Gives warnings. */
  follow(inputs: Inputs): string[] {
    this.#tests = groupBy(watchedFolders(inputs).map(({ dir, matters }) => [dir, matters]));
    for (const dir of this.#watches.keys()) if (!this.#tests.has(dir)) this.#stop(dir);
    const warnings: string[] = [];
    for (const dir of this.#tests.keys()) {
      try {
        if (!this.#watches.has(dir)) this.#start(dir);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') warnings.push(whyUnwatched(dir, errorCode(error)));
      }
    }
    return warnings.slice(0, 1);
  }

  close(): void {
    for (const dir of this.#watches.keys()) this.#stop(dir);
  }

  #start(dir: string): void {
    const watch = fs.watch(dir, (kind, name) => {
      if (name && !this.#tests.get(dir)?.some((matters) => matters(name))) return;
      if (name && kind === 'rename') this.#forget(path.join(dir, name));
      this.#onChange();
    });
    watch.on('error', () => {
      this.#stop(dir);
      this.#onChange();
    });
    this.#watches.set(dir, watch);
  }

  /** A folder that was moved or deleted takes its watches with it, and another may soon have its name. */
  #forget(folder: string): void {
    if (!this.#watches.has(folder)) return;
    for (const dir of this.#watches.keys()) if (contains(folder, dir)) this.#stop(dir);
  }

  #stop(dir: string): void {
    this.#watches.get(dir)?.close();
    this.#watches.delete(dir);
  }
}

function whyUnwatched(dir: string, code: string | undefined): string {
  const isOverLimit = code === 'ENOSPC' || code === 'EMFILE';
  const remedy = isOverLimit
    ? "Raise the system's limit on watched folders, which on Linux is fs.inotify.max_user_watches."
    : 'Check its permissions.';
  return `Changes in ${dir} will not be noticed (${code}). ${remedy}`;
}
