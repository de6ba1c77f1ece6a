// A user's theme folder, read so that every copy of it gives the same files.
import fs from 'node:fs';
import path from 'node:path';
import { PACKAGE_DIR } from '../../config/installation.ts';
import { TakenPaths } from '../../site/taken-paths.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import { UsageError } from '../../support/errors.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { listFiles, readFolder } from '../../support/files.ts';
import { compareText } from '../../support/text.ts';

const THEME_PARTS = /^(tailwind\.config\.[cm]?[jt]s$|[^/]+\.css$|(pages|layouts|components|styles|client|public)\/)/;

/** Its files in order, with their paths in NFC. Refuses a folder that holds no part of a theme. */
export function readTheme(dir: string): NamedBytes[] {
  if (!fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`There is no theme folder ${dir}.`, 'Check the path given to --theme.');
  const files = listFiles(dir, (name) => name === 'node_modules' || isSystemFile(name));
  if (!files.some((file) => THEME_PARTS.test(file)))
    throw new UsageError(
      `${dir} holds no theme.`,
      'A theme has a tailwind.config.js, CSS files, or layouts/ and components/; see docs/theming.md.',
    );
  return readFolder(dir, files)
    .map((file) => ({ ...file, path: file.path.normalize('NFC') }))
    .sort((a, b) => compareText(a.path, b.path));
}

/** A theme is laid over our sources on disk, where Windows and macOS would make one file of two such names. */
export function clashWarnings(files: string[]): string[] {
  if (files.length === 0) return [];
  const taken = new TakenPaths(listFiles(path.join(PACKAGE_DIR, 'src')));
  return files.flatMap((file, index) => {
    if (file === files[index - 1])
      return `The theme has ${file} in two Unicode forms, and only one is used. Remove the other.`;
    const other = taken.obstacleTo(file);
    taken.add(file);
    if (other === undefined || other === file) return [];
    return `The theme's ${file} clashes with ${other} where letter case is ignored, so Windows and macOS may build another site. Rename it.`;
  });
}
