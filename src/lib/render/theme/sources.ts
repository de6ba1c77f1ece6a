import fs from 'node:fs';
import path from 'node:path';
import { BUILD_DIR, PACKAGE_DIR } from '../../config/installation.ts';
import { listFiles, readIfPresent } from '../../support/files.ts';
import { fingerprint } from '../../support/hash.ts';

/** In the compiled built-in theme: the hash of the sources that it was made from. */
export const SOURCES_HASH_FILE = 'sources-hash';

const SOURCES = ['src', 'public', 'tailwind.preset.cjs', 'tailwind.config.cjs'];

function filesOf(source: string): string[] {
  const stat = fs.statSync(path.join(PACKAGE_DIR, source), { throwIfNoEntry: false });
  if (!stat) return [];
  if (!stat.isDirectory()) return [source];
  return listFiles(path.join(PACKAGE_DIR, source)).map((file) => `${source}/${file}`);
}

/** Covers all that Astro compiles in a clone. */
export function sourcesHash(): string {
  const files = SOURCES.flatMap(filesOf);
  return fingerprint(files.map((file) => [file, fingerprint(fs.readFileSync(path.join(PACKAGE_DIR, file)))]));
}

/** The hash of the theme in `src/`: none while it is still the built-in one, and a hash of its own once edited. */
export function editedThemeHash(): string | null {
  const current = sourcesHash();
  const builtIn = readIfPresent(path.join(BUILD_DIR, 'theme', SOURCES_HASH_FILE))?.toString();
  return current === builtIn ? null : current;
}
