import fs from 'node:fs';
import { isName, parseSource } from '../names/source.ts';
import { saveCar } from '../publish/car-target.ts';
import { UsageError } from '../support/errors.ts';
import { type BuildReport, countsOf, refuseMalformed } from './build.ts';
import { gatherArchive } from '../publish/gather.ts';
import { locate } from '../session/locate.ts';
import { checkCar } from './publish.ts';
import { inSession, type Options, setUp, withHide } from '../session/session.ts';

export interface BackupReport
  extends Pick<BuildReport, 'root' | 'posts' | 'likes' | 'comments' | 'following' | 'problems' | 'warnings'> {
  /** The CAR's root. Pinning it keeps the whole archive. */
  backup: string;
  car: string;
  files: number;
  bytes: number;
}

/** Writes everything that the source's root reaches to the file `car`. */
export async function backup(options: Options): Promise<BackupReport> {
  const setup = setUp(options);
  const { settings } = setup;
  const { car } = settings;
  const source = parseSource(settings.source);
  if (!car) throw new UsageError('backup needs a file to write.', 'Add --car FILE.');
  return inSession(setup, source, async (given) => {
    checkCar(given);
    // What is hidden from the site still belongs in a backup.
    const session = withHide(given, []);
    const located = await locate(session, source);
    const { dag, files, loaded } = await gatherArchive(session, located);
    if (settings.strict) refuseMalformed(loaded.problems);
    for (const warning of loaded.warnings) session.warn(warning);
    setup.observer.onProgress?.({ phase: `Writing ${car}` });
    await saveCar(car, dag, setup.observer.signal);
    const { problems, blog } = loaded;
    // Or a stale answer could later replace this backup with a smaller one.
    if (isName(source)) await located.remember(blog.facts.follows);
    return {
      root: blog.root.cid,
      backup: dag.root.toString(),
      ...countsOf(blog),
      problems,
      warnings: session.warnings,
      car,
      files,
      bytes: fs.statSync(car).size,
    };
  });
}
