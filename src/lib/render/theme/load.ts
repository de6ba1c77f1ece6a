import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { BUILD_DIR } from '../../config/installation.ts';
import type { ThemeFacts } from '../../site/record.ts';
import { type Cache, type NamedBytes, stageKey } from '../../storage/cache.ts';
import type { Diagnostic } from '../../support/diagnostics.ts';
import { pinpressError } from '../../support/errors.ts';
import type { Observer } from '../../support/events.ts';
import { readFolder } from '../../support/files.ts';
import { fingerprint } from '../../support/hash.ts';
import { withLineEnds } from '../../support/text.ts';
import { openTheme, type Theme } from './theme.ts';
import { pluginsKey, toolVersions } from './tools.ts';
import { readTheme, themeWarnings } from './user-theme.ts';

/** Known before it is loaded, since a build that changes nothing needs no more. */
export interface ThemeSource {
  facts: ThemeFacts;
  /** Covers all that the compiled theme depends on. */
  key: string;
  /** The files in the user's theme folder. */
  userFiles: string[];
  warnings: Diagnostic[];
  load(): Promise<Theme>;
}

/** A theme that needs no compiling, such as the built-in one, whose `hash` is none. */
export function compiledTheme(hash: string | null, load: ThemeSource['load']): ThemeSource {
  return { facts: { theme: hash }, key: hash ?? '', userFiles: [], warnings: [], load };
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
    throw pinpressError(
      'theme-does-not-compile',
      `The theme in ${dir} does not compile:\n${report.trim().slice(-2000)}`,
      'Correct the file named above; docs/theming.md says what a theme may hold.',
      { file: dir },
    );
  }
  return readFolder(out);
}

/** The theme in `dir`, compiled on first use and then cached; without `dir`, the built-in one. */
export function findTheme(dir: string | undefined, cache: Cache, { onProgress, signal }: Observer): ThemeSource {
  if (!dir) return compiledTheme(null, async () => openTheme(readFolder(path.join(BUILD_DIR, 'theme'))));
  const files = readTheme(dir);
  const hashes = files.map(({ path: file, content }) => {
    const own = fingerprint(content);
    const withLf = withLineEnds(content, '\n');
    // Only a file that lost something is hashed again.
    return { file, own, withLf: withLf.length === content.length ? own : fingerprint(withLf) };
  });
  const facts = {
    theme: fingerprint(hashes.map(({ file, own }) => [file, own])),
    themeWithLf: fingerprint(hashes.map(({ file, withLf }) => [file, withLf])),
    themeTools: toolVersions(),
  };
  const key = fingerprint([facts, pluginsKey(dir)]);
  const make = (): Promise<NamedBytes[]> => {
    onProgress?.({ phase: 'Compiling the theme' });
    return cache.scratch((scratch) => compile(dir, scratch, signal));
  };
  const load = async (): Promise<Theme> => openTheme(await cache.files(stageKey('theme', key), make));
  return { facts, key, userFiles: files.map((file) => file.path), warnings: themeWarnings(files), load };
}
