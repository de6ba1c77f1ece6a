// A user's theme folder, read so that every copy of it gives the same files.
import fs from 'node:fs';
import path from 'node:path';
import { PACKAGE_DIR } from '../../config/installation.ts';
import { TakenPaths } from '../../site/taken-paths.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import type { Diagnostic } from '../../support/diagnostics.ts';
import { usageError } from '../../support/errors.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { listFiles, readFolder } from '../../support/files.ts';
import { compareText } from '../../support/text.ts';
import { isObsolete, MOVED_FILES } from './earlier-releases.ts';

const THEME_PARTS = /^(tailwind\.config\.[cm]?[jt]s$|[^/]+\.css$|(pages|layouts|components|styles|client|public)\/)/;

/** Its files in order, with their paths in NFC. Refuses a folder that holds no part of a theme. */
export function readTheme(dir: string): NamedBytes[] {
  if (!fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw usageError('not-found', `There is no theme folder ${dir}.`, 'Check the path given to --theme.', {
      file: dir,
    });
  const files = listFiles(dir, (name) => name === 'node_modules' || isSystemFile(name));
  if (!files.some((file) => THEME_PARTS.test(file)))
    throw usageError(
      'not-a-theme',
      `${dir} holds no theme.`,
      'A theme has a tailwind.config.js, CSS files, or layouts/ and components/; see docs/theming.md.',
      { file: dir },
    );
  return readFolder(dir, files)
    .map((file) => ({ ...file, path: file.path.normalize('NFC') }))
    .sort((a, b) => compareText(a.path, b.path));
}

/** A theme is laid over our sources on disk, where Windows and macOS would make one file of two such names. */
function clashWarnings(files: string[]): Diagnostic[] {
  const taken = new TakenPaths([...listFiles(path.join(PACKAGE_DIR, 'src')), ...MOVED_FILES.map(([old]) => old)]);
  return files.flatMap((file, index) => {
    if (file === files[index - 1]) {
      const message = `The theme has ${file} in two Unicode forms, and only one is used. Remove the other.`;
      return { code: 'theme-name-clash', file, message };
    }
    const other = taken.obstacleTo(file);
    taken.add(file);
    if (other === undefined || other === file) return [];
    const message = `The theme's ${file} clashes with ${other} where letter case is ignored, so Windows and macOS may build another site. Rename it.`;
    return { code: 'theme-name-clash', file, message };
  });
}

export function themeWarnings(files: NamedBytes[]): Diagnostic[] {
  const unused = files.filter(isObsolete).map(({ path: file }): Diagnostic => {
    const message = `The theme's ${file} cannot read this version's search index, so the built-in search is used. Remove it.`;
    return { code: 'theme-file-obsolete', file, message };
  });
  return [...clashWarnings(files.map((file) => file.path)), ...unused];
}
