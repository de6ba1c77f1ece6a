import fs from 'node:fs';
import path from 'node:path';
import { findPackage, PACKAGE_DIR } from '../../config/installation.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import { readFolder, writeAtomically } from '../../support/files.ts';
import { forwarders } from './earlier-releases.ts';
import { readTheme } from './user-theme.ts';

const PACKAGES = ['astro', 'tailwindcss', '@tailwindcss/typography', 'fflate', 'porter2'];

/** A writable Astro project: our sources with the user's laid over them. */
export interface Stage {
  root: string;
  /** The user's files, as paths under `src`. */
  userFiles: string[];
  /** Those that replace none of ours. */
  addedFiles: string[];
}

function link(target: string, name: string): void {
  fs.mkdirSync(path.dirname(name), { recursive: true });
  fs.symlinkSync(target, name, 'junction');
}

/** Bytes only: the install may be read-only, and its modes must not come along. */
function write(files: NamedBytes[], to: string): string[] {
  for (const file of files) writeAtomically(path.join(to, file.path), file.content);
  return files.map((file) => file.path);
}

/** Lays out in `scratch` the project that Astro compiles into a theme. */
export function stageTheme(scratch: string, themeDir: string | undefined): Stage {
  const root = path.join(scratch, 'project');
  const builtInFiles = write(readFolder(path.join(PACKAGE_DIR, 'src')), path.join(root, 'src'));
  write(readFolder(PACKAGE_DIR, ['tailwind.preset.cjs']), root);
  // Browsers are named by version, so that the CSS does not follow the installed usage tables.
  const { browserslist } = JSON.parse(fs.readFileSync(path.join(PACKAGE_DIR, 'package.json'), 'utf8'));
  writeAtomically(path.join(root, 'package.json'), JSON.stringify({ browserslist }));
  writeAtomically(path.join(root, 'tsconfig.json'), '{}');
  writeAtomically(path.join(root, 'postcss.config.cjs'), 'module.exports = {};');
  for (const name of PACKAGES) link(findPackage(name, PACKAGE_DIR) as string, path.join(root, 'node_modules', name));
  if (!themeDir) return { root, userFiles: [], addedFiles: [] };

  const theme = readTheme(themeDir);
  const userFiles = write(theme, path.join(root, 'src'));
  write(forwarders(theme), path.join(root, 'src'));
  // One level further out, so that the user's plugins are found and our Astro and Tailwind still come first.
  const userPackages = findPackage('', themeDir);
  if (userPackages) link(userPackages, path.join(scratch, 'node_modules'));
  return { root, userFiles, addedFiles: userFiles.filter((file) => !builtInFiles.includes(file)) };
}
