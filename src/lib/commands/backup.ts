import fs from 'node:fs';
import { isName, parseSource } from '../names/source.ts';
import { gatherArchive } from '../publish/gather.ts';
import { saveCar } from '../publish/hosts/car.ts';
import { checkCarFile } from '../session/check-targets.ts';
import { locate } from '../session/locate.ts';
import { inSession } from '../session/session.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import { type Counts, countsOf, refuseMalformed } from '../site/report.ts';
import { asDiagnostic, usageError } from '../support/errors.ts';
import type { BuildReport } from './build.ts';

export interface BackupReport
  extends Pick<BuildReport, 'root' | keyof Counts | 'problems' | 'warnings' | 'diagnostics'> {
  /** The CAR's root. Pinning it keeps the whole archive. */
  backup: string;
  car: string;
  files: number;
  bytes: number;
}

/** Writes everything that the source's root reaches to the file `car`. */
export async function backup(options: Options): Promise<BackupReport> {
  // What is hidden from the site still belongs in a backup.
  const setup = setUp({ ...options, hide: [] });
  const { settings, observer } = setup;
  const { car } = settings;
  const source = parseSource(settings.source);
  if (!car) throw usageError('bad-usage', 'backup needs a file to write.', 'Add --car FILE.');
  return inSession(setup, source, async (session) => {
    checkCarFile(session);
    const located = await locate(session, source);
    const { dag, files, loaded } = await gatherArchive(session, located);
    const { problems, blog } = loaded;
    if (settings.strict) refuseMalformed(problems);
    for (const warning of loaded.warnings) session.warn(located.traceToSource(warning));

    observer.onProgress?.({ phase: `Writing ${car}` });
    await saveCar(car, dag, observer.signal);
    // Or a stale answer could later replace this backup with a smaller one.
    if (isName(source)) await located.saveHistory(blog.facts.follows);
    return {
      root: blog.root.cid,
      backup: dag.root.toString(),
      ...countsOf(blog),
      problems,
      warnings: session.warnings,
      diagnostics: [...session.diagnostics, ...problems.map(asDiagnostic).map(located.traceToSource)],
      car,
      files,
      bytes: fs.statSync(car).size,
    };
  });
}
