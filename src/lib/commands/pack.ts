import { CID } from 'multiformats/cid';
import { parseSource } from '../names/source.ts';
import type { FileIssue, FolderReport } from '../pack/report.ts';
import { bundleDag } from '../publish/gather.ts';
import { type TargetReport, Targets } from '../publish/index.ts';
import { flagsFor, kindsIn } from '../publish/kinds.ts';
import { pinNameOf } from '../publish/pins/pin-name.ts';
import { checkCarFile } from '../session/check-targets.ts';
import { inSession } from '../session/session.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { usageError } from '../support/errors.ts';
import { realPath } from '../support/files.ts';
import { unlessFailed } from './publish.ts';

export interface PackReport {
  /** The archive's root CID: the source to give to `build`. */
  root: string;
  /** Pinning this keeps the whole archive. */
  backup: string;
  posts: number;
  skipped: FileIssue[];
  folder: FolderReport;
  warnings: string[];
  /** The warnings, and every file that was skipped, each with a code. */
  diagnostics: Diagnostic[];
  targets: TargetReport[];
}

/** Writes the folder of Markdown that `source` names as a People Post archive, to the targets that the settings name. */
export async function pack({ dryRun, ...options }: Options & { dryRun?: boolean }): Promise<PackReport> {
  const setup = setUp(options);
  const { settings } = setup;
  const source = parseSource(settings.source);
  if (source.kind !== 'folder')
    throw usageError('not-a-folder', `${settings.source} is not a folder.`, 'Give pack a folder of Markdown files.');
  const targets = new Targets(setup);
  if (kindsIn(settings).length === 0 && !dryRun)
    throw usageError('bad-usage', 'pack needs somewhere to write the archive.', `Add ${flagsFor('file', 'pins')}.`);
  const { packIntoCache } = await import('../session/pack-source.ts');
  return inSession(setup, source, async (session) => {
    checkCarFile(session);
    if (settings.hide.length > 0)
      session.warn({
        code: 'hidden-post-in-archive',
        message:
          '"hide" applies to the site, so what it names is still in this archive. Mark a post "draft: true" to keep it out.',
      });
    const { root, files, report } = await packIntoCache(session, source.file);
    const dag = bundleDag(session.get, root, {}, files);
    const pinName = `${pinNameOf(settings, settings.profile.id, realPath(source.file))}-archive`;
    // The second root is there so that importing the file anywhere pins all of it.
    const reports = await targets.deliver({
      dags: [dag],
      kind: 'archive',
      value: root,
      carRoots: [CID.parse(root), dag.root],
      pinName,
      dryRun,
    });
    return unlessFailed({
      root,
      backup: dag.root.toString(),
      posts: report.posts,
      skipped: report.skipped,
      folder: report,
      ...targets.addWarningsTo(session),
      targets: reports,
    });
  });
}
