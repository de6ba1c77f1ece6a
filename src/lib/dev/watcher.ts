import fs from 'node:fs';
import path from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { MARKDOWN } from '../names/source.ts';
import { isPrivateName } from '../pack/source/files.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { contains, isTemporary, realPath, WELL_KNOWN } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import { orNothing } from '../support/or-nothing.ts';

export interface Inputs {
  /** Files and folders. They need not exist. */
  paths: string[];
  /** Folders that pinpress writes, which may lie inside those. */
  ignored: string[];
}

interface Watched {
  /** Each input by its real path, and also as it was named if that is a symbolic link. */
  paths: string[];
  /** The folders whose contents count. One post may lie in a home folder, so there only what its `text` names does. */
  trees: { dir: string; text?: string }[];
  ignored: string[];
}

/** What editors, version control and systems write beside the writer's files. */
const NOISE = /^(\.git|node_modules|\.DS_Store|4913|\.#.*|#.*#|.*~|\..*\.sw.)$/;

/** None for an input that has gone. Its return is seen from the folder above. */
function treeOf(input: string): Watched['trees'] {
  if (orNothing(() => fs.statSync(input).isDirectory())) return [{ dir: input }];
  const text = MARKDOWN.test(input) ? orNothing(() => fs.readFileSync(input, 'utf8')) : undefined;
  return text ? [{ dir: path.dirname(input), text: text.normalize('NFC').toLowerCase() }] : [];
}

function watchedOf({ paths, ignored }: Inputs): Watched {
  const real = paths.map(realPath);
  const named = paths.map((given) => path.join(realPath(path.dirname(given)), path.basename(given)));
  return { paths: [...real, ...named], trees: real.flatMap(treeOf), ignored: ignored.map(realPath) };
}

const leadsToInput = ({ paths }: Watched, file: string): boolean => paths.some((input) => contains(file, input));

/** Whether a change to `file` can change the site, given that its folder is watched. */
function matters(watched: Watched, file: string): boolean {
  if (leadsToInput(watched, file)) return true;
  const name = path.basename(file).normalize('NFC');
  if (NOISE.test(name) || isTemporary(name) || watched.ignored.includes(file)) return false;
  const isNamedIn = (text: string): boolean =>
    [name, encodeURI(name), name.replaceAll(' ', '%20')].some((spelling) => text.includes(spelling.toLowerCase()));
  return watched.trees.some(({ dir, text }) => contains(dir, file) && (text === undefined || isNamedIn(text)));
}

function isWatched(watched: Watched, dir: string): boolean {
  const name = path.basename(dir);
  return leadsToInput(watched, dir) || (matters(watched, dir) && (!isPrivateName(name) || name === WELL_KNOWN));
}

/** An input is seen from above, since a watch on a thing itself ends when an editor replaces it. */
function folderAbove(file: string): string {
  const dir = path.dirname(file);
  return fs.existsSync(dir) ? dir : folderAbove(dir);
}

function whyUnwatched({ code, path: file }: NodeJS.ErrnoException): Diagnostic {
  const remedy =
    code === 'ENOSPC' || code === 'EMFILE'
      ? "Raise the system's limit on watched folders, which on Linux is fs.inotify.max_user_watches."
      : 'Check its permissions.';
  return { code: 'not-watched', file, message: `Changes in ${file} will not be noticed (${code}). ${remedy}` };
}

/** Says that something has changed, and leaves it to the build to find what. */
export class Watcher {
  readonly #onChange: () => void;
  #chokidar: FSWatcher | undefined;
  /** Stands for what is watched. None where the watches must be set again. */
  #key: string | undefined;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Await before each reading of the inputs, so that nothing written after it is missed. */
  async follow(inputs: Inputs): Promise<Diagnostic[]> {
    const watched = watchedOf(inputs);
    const roots = [...new Set(watched.paths.map(folderAbove))];
    const key = fingerprint([watched, roots]);
    if (key === this.#key) return [];
    await this.close();
    this.#key = key;

    const warnings: Diagnostic[] = [];
    // One watch serves a whole folder, where a watch for each file would soon pass the system's limit.
    const ignored = (file: string, stats?: fs.Stats): boolean =>
      stats?.isDirectory() === false || !isWatched(watched, path.resolve(file));
    const chokidar = watch(roots, { ignored, ignoreInitial: true, followSymlinks: false, atomic: false });
    this.#chokidar = chokidar;
    chokidar.on('error', (error) => {
      this.#key = undefined;
      warnings[0] ??= whyUnwatched(error as NodeJS.ErrnoException);
    });
    // Chokidar's other events drop a second save within 50 ms, and miss a folder that is swapped for another.
    chokidar.on('raw', (kind, name, details) => {
      const dir = (details as { watchedPath: string }).watchedPath;
      // A folder that is itself moved or deleted is reported under its own name.
      const isItself = !name || name === path.basename(dir);
      if (!isItself && !matters(watched, path.join(dir, name))) return;
      if (kind === 'rename' && (isItself || fs.existsSync(`${dir}/${name}/.`))) this.#key = undefined;
      this.#onChange();
    });
    await new Promise<void>((resolve) => chokidar.once('ready', resolve));
    return warnings;
  }

  async close(): Promise<void> {
    await this.#chokidar?.close();
  }
}
