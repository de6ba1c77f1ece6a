import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));
export const STAMP_FILE = path.join(PROJECT, 'build', 'source-hash');

/** @type {(files: string[]) => string} */
export function hashOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0`).update(fs.readFileSync(path.join(PROJECT, file)));
  return hash.digest('hex').slice(0, 16);
}

/**
 * Covers all that `build/` is made from.
 * @type {() => string}
 */
export function sourceHash() {
  const sources = fs
    .readdirSync(path.join(PROJECT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.\w+$/.test(file));
  const others = [
    'package.json',
    'package-lock.json',
    'tailwind.config.cjs',
    'tailwind.preset.cjs',
    'scripts/bundle-types.js',
    'scripts/compile.js',
    'scripts/generate.ts',
    'scripts/notices.js',
  ].filter((file) => fs.existsSync(path.join(PROJECT, file)));
  return hashOf([...sources.sort().map((file) => `src/${file}`), ...others]);
}
