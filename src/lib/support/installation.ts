import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackage(dir: string): string {
  return fs.existsSync(path.join(dir, 'package.json')) ? dir : findPackage(path.dirname(dir));
}

/** Where pinpress is installed. It may be read-only. */
export const PACKAGE_DIR: string = findPackage(path.dirname(fileURLToPath(import.meta.url)));

export const VERSION: string = JSON.parse(fs.readFileSync(path.join(PACKAGE_DIR, 'package.json'), 'utf8')).version;

declare const PINPRESS_SOURCE_HASH: string | undefined;

/** Keys all computed results in the cache, so that none outlives the code that made it. Set when compiling. */
export const CODE_KEY: string =
  typeof PINPRESS_SOURCE_HASH === 'string' ? PINPRESS_SOURCE_HASH : `process-${process.pid}`;
