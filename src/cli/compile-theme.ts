// The child process that compiles a theme: compile-theme.js SCRATCH OUT [THEME].
import path from 'node:path';
import { compileTheme } from '../lib/render/theme/compile.ts';
import { SOURCES_HASH_FILE, sourcesHash } from '../lib/render/theme/sources.ts';
import { messageOf } from '../lib/support/errors.ts';
import { writeAtomically } from '../lib/support/files.ts';

const [scratch = '', out = '', themeDir] = process.argv.slice(2);

try {
  await compileTheme(scratch, out, themeDir);
  if (!themeDir) writeAtomically(path.join(out, SOURCES_HASH_FILE), sourcesHash());
} catch (error) {
  const { id, loc } = error as { id?: string; loc?: { file?: string; line?: number } };
  const file = loc?.file ?? id;
  const report = `${file ? `${file}${loc?.line ? `:${loc.line}` : ''}: ` : ''}${messageOf(error)}`;
  // The user knows their own folder, not our copy of it.
  console.error(themeDir ? report.replaceAll(path.join(scratch, 'project', 'src'), themeDir) : report);
  process.exitCode = 1;
}
