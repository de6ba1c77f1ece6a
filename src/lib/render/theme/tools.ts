// The installed packages that reach the bytes of a user's theme, since they compile it.
import fs from 'node:fs';
import path from 'node:path';
import { findPackage, PACKAGE_DIR } from '../../config/installation.ts';
import { readIfPresent } from '../../support/files.ts';
import { fingerprint } from '../../support/hash.ts';

/** Each tool, after the packages that load it. Ours pins them, but a package manager may give those another copy. */
const TOOLS = [
  ['astro', '@astrojs/compiler'],
  ['astro', 'vite'],
  ['astro', 'vite', 'esbuild'],
  ['astro', 'vite', 'postcss'],
  ['astro', 'vite', 'rollup'],
  ['@astrojs/tailwind', 'autoprefixer'],
];

/** Where npm, pnpm and Yarn note what they have put into a `node_modules`. */
const INSTALL_RECORDS = ['.package-lock.json', '.pnpm/lock.yaml', '.yarn-integrity', '.yarn-state.yml'];

function versionOf([name = '', ...rest]: string[], from: string): string {
  const found = findPackage(name, from);
  if (!found) return 'absent';
  const dir = fs.realpathSync(found);
  return rest.length > 0 ? versionOf(rest, dir) : JSON.parse(fs.readFileSync(`${dir}/package.json`, 'utf8')).version;
}

export function toolVersions(): Record<string, string> {
  return Object.fromEntries(TOOLS.map((chain) => [chain.at(-1), versionOf(chain, PACKAGE_DIR)]));
}

/** Changes when the packages beside a theme do, such as its Tailwind plugins. */
export function pluginsKey(themeDir: string): string {
  const packages = findPackage('', path.resolve(themeDir));
  const records = packages ? INSTALL_RECORDS.map((file) => readIfPresent(path.join(packages, file)) ?? '') : [];
  return fingerprint(records.map(fingerprint));
}
