import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { BUILD_DIR, CODE_KEY } from '../../config/installation.ts';
import type { Cache, NamedBytes } from '../../storage/cache.ts';
import { PinpressError, UsageError } from '../../support/errors.ts';
import type { Observer } from '../../support/events.ts';
import { listFiles, readFolder } from '../../support/files.ts';
import { fingerprint } from '../../support/hash.ts';
import { openTheme, type Theme } from './theme.ts';

/** Known by its hash before it is loaded, since a build that changes nothing needs no more. */
export interface ThemeSource {
  /** None for the built-in theme. */
  hash: string | null;
  load(): Promise<Theme>;
}

const THEME_PARTS = /^(tailwind\.config\.[cm]?[jt]s$|[^/]+\.css$|(pages|layouts|components|styles|client|public)\/)/;

/** The files of a user's theme. Refuses a folder that holds no part of one. */
export function listTheme(dir: string): string[] {
  if (!fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`There is no theme folder ${dir}.`, 'Check the path given to --theme.');
  const files = listFiles(dir, (name) => name === 'node_modules');
  if (files.some((file) => THEME_PARTS.test(file))) return files;
  throw new UsageError(
    `${dir} holds no theme.`,
    'A theme has a tailwind.config.js, CSS files, or layouts/ and components/; see docs/theming.md.',
  );
}

/** In a process of its own: Astro prints, sets globals and keeps its memory. */
async function compile(dir: string, scratch: string, signal: AbortSignal | undefined): Promise<NamedBytes[]> {
  const out = path.join(scratch, 'compiled');
  try {
    await promisify(execFile)(
      process.execPath,
      [path.join(BUILD_DIR, 'compile-theme.js'), scratch, out, path.resolve(dir)],
      { signal, maxBuffer: 2 ** 26 },
    );
  } catch (error) {
    signal?.throwIfAborted();
    const report = stripVTControlCharacters((error as { stderr?: string }).stderr ?? String(error));
    throw new PinpressError(
      `The theme in ${dir} does not compile:\n${report.trim().slice(-2000)}`,
      'Correct the file named above; docs/theming.md says what a theme may hold.',
    );
  }
  return readFolder(out);
}

/** The theme in `dir`, compiled on first use and then cached; without `dir`, the built-in one. */
export function findTheme(dir: string | undefined, cache: Cache, { onProgress, signal }: Observer): ThemeSource {
  if (!dir) return { hash: null, load: async () => openTheme(readFolder(path.join(BUILD_DIR, 'theme'))) };
  const hash = fingerprint(
    readFolder(dir, listTheme(dir)).map(({ path: file, content }) => [file, fingerprint(content)]),
  );
  const make = (): Promise<NamedBytes[]> => {
    onProgress?.({ phase: 'Compiling the theme' });
    return cache.scratch((scratch) => compile(dir, scratch, signal));
  };
  return { hash, load: async () => openTheme(await cache.files(`theme:${CODE_KEY}:${hash}`, make)) };
}
