import path from 'node:path';
import type { Dag } from '../ipfs/dag.ts';
import { type TargetReport, Targets } from '../publish/index.ts';
import { flagsFor, hasPinHost, kindsIn } from '../publish/kinds.ts';
import { pinNameOf } from '../publish/pins/pin-name.ts';
import { siteDag } from '../publish/site-dag.ts';
import { checkCarFile } from '../session/check-targets.ts';
import type { Session } from '../session/session.ts';
import { withOutput } from '../session/session.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import type { Code } from '../support/diagnostics.ts';
import { PinpressError, usageError } from '../support/errors.ts';
import type { BuildOverrides } from './build.ts';
import { type BuildReport, type Built, buildSite } from './build.ts';

export interface PublishReport extends BuildReport {
  targets: TargetReport[];
  /** With `withSource`, the pin that holds the archive. */
  backup?: string;
}

/** Some targets failed. The others were finished, and `report` says which. */
export class PublishError<Report extends { targets: TargetReport[] } = PublishReport> extends PinpressError {
  override name = 'PublishError';
  override readonly code: Code = 'publish-failed';
  readonly report: Report;

  constructor(report: Report) {
    const failures = report.targets
      .filter(({ status }) => status === 'failed')
      .map(({ kind, target, error, code }) => ({ code: code as Code, message: `--${kind} ${target}: ${error}` }));
    super(
      `Publishing failed: ${failures.map(({ message }) => message).join('; ')}.`,
      'Put that right and run the command again; it does only what is left.',
    );
    this.diagnostics.push(...failures);
    this.report = report;
  }
}

export function unlessFailed<Report extends { targets: TargetReport[] }>(report: Report): Report {
  if (report.targets.some(({ status }) => status === 'failed')) throw new PublishError(report);
  return report;
}

/** Refuses, before anything is built, what could not be delivered. */
export function checkDelivery(session: Session): void {
  checkCarFile(session);
  if (session.settings.withSource && !hasPinHost(session.settings))
    throw usageError(
      'bad-usage',
      '--with-source needs somewhere to pin the archive.',
      `Add ${flagsFor('pins')}, or write the archive to a file with pinpress backup.`,
    );
}

/** The stages that follow a build: gather the archive if it is wanted, and deliver to every target. */
export async function publishBuilt(
  session: Session,
  targets: Targets,
  { report, site, located }: Built,
  dryRun?: boolean,
): Promise<PublishReport> {
  const { settings, out } = session;
  const dags: [Dag, ...Dag[]] = [siteDag(site)];
  if (settings.withSource) {
    const { gatherArchive } = await import('../publish/gather.ts');
    dags.push((await gatherArchive(session, located)).dag);
  }

  const pinName = pinNameOf(settings, located.root.uuid, located.folder ?? out);
  const delivered = await targets.deliver({ dags, kind: 'site', pinName, sourceNames: located.names, dryRun });
  const backup = dags[1] && { backup: dags[1].root.toString() };
  return unlessFailed({ ...report, ...targets.addWarningsTo(report), targets: delivered, ...backup });
}

/** Builds, then sends the site to every target that the settings name. A dry run changes neither them nor `out`. */
export async function publish({ dryRun, ...options }: Options & { dryRun?: boolean }): Promise<PublishReport> {
  const setup = setUp(options);
  if (kindsIn(setup.settings).length === 0)
    throw usageError('bad-usage', 'publish needs somewhere to publish to.', `Add ${flagsFor('pins', 'file')}.`);
  const targets = new Targets(setup);
  return withOutput(setup, (session, source) => {
    checkDelivery(session);
    const run = async (overrides: BuildOverrides): Promise<PublishReport> =>
      publishBuilt(session, targets, await buildSite(session, source, overrides), dryRun);
    return dryRun ? session.cache.scratch((dir) => run({ trial: path.join(dir, 'site') })) : run({});
  });
}
