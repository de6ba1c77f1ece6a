import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

function enclosingPackage(dir: string): string {
  return fs.existsSync(path.join(dir, 'package.json')) ? dir : enclosingPackage(path.dirname(dir));
}

/** The folder of the package `name`, as code in the folder `from` would find it. */
export function findPackage(name: string, from: string): string | undefined {
  const folders = createRequire(path.join(from, 'index.js')).resolve.paths('any') ?? [];
  return folders.map((folder) => path.join(folder, name)).find((candidate) => fs.existsSync(candidate));
}

/** Where pinpress is installed. It may be read-only. */
export const PACKAGE_DIR: string = enclosingPackage(path.dirname(fileURLToPath(import.meta.url)));

export const BUILD_DIR: string = path.join(PACKAGE_DIR, 'build');

export const VERSION: string = JSON.parse(fs.readFileSync(path.join(PACKAGE_DIR, 'package.json'), 'utf8')).version;

declare const PINPRESS_SOURCE_HASH: string | undefined;

/** Keys all computed results in the cache, so that none outlives the code that made it. Set when compiling. */
export const CODE_KEY: string =
  typeof PINPRESS_SOURCE_HASH === 'string' ? PINPRESS_SOURCE_HASH : `process-${process.pid}`;
