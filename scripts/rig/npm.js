import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

// Under `npm run`, these would make an inner npm act on this project.
const OUTER_NPM = /^npm_(config_(local|global)?_?prefix|package|lifecycle)|^NODE_ENV$/;
export const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_NPM.test(name)));

/** @type {(cwd: string, command: string, ...args: string[]) => string} */
export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/**
 * Saves a package, from a folder or the registry, as a tarball somewhere in `dir`. Gives its path.
 * @type {(spec: string, dir: string) => string}
 */
export function tarballOf(spec, dir) {
  const folder = fs.mkdtempSync(path.join(dir, 'pack-'));
  run(folder, 'npm', 'pack', '--ignore-scripts', spec);
  return path.join(folder, String(fs.readdirSync(folder)[0]));
}
