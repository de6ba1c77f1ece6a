import path from 'node:path';
import type { Dag } from '../ipfs/dag.ts';
import { checkCarTarget } from '../publish/car-target.ts';
import { siteDag } from '../publish/site-dag.ts';
import { hasTargets, type TargetReport, Targets } from '../publish/targets.ts';
import { PinpressError, UsageError } from '../support/errors.ts';
import { fingerprint } from '../support/hash.ts';
import type { Settings } from '../config/settings.ts';
import { type BuildReport, type Built, buildSite, withOutput } from './build.ts';
import { type Options, type Session, setUp } from '../session/session.ts';

export interface PublishReport extends BuildReport {
  targets: TargetReport[];
  /** With `withSource`, the pin that holds the archive. */
  backup?: string;
}

/** Some targets failed. The others were finished, and `report` says which. */
export class PublishError<Report extends { targets: TargetReport[] } = PublishReport> extends PinpressError {
  override name = 'PublishError';
  readonly report: Report;

  constructor(report: Report) {
    const failed = report.targets.filter(({ status }) => status === 'failed');
    super(
      `Publishing failed: ${failed.map(({ kind, target, error }) => `--${kind} ${target}: ${error}`).join('; ')}.`,
      'Put that right and run the command again; it does only what is left.',
    );
    this.report = report;
  }
}

export function unlessFailed<Report extends { targets: TargetReport[] }>(report: Report): Report {
  if (report.targets.some(({ status }) => status === 'failed')) throw new PublishError(report);
  return report;
}

/** Names the pins by what tells this blog from others on the same node: its owner, else its key, else its folder. */
export function pinNameOf({ pinName, ipns }: Settings, owner: string | undefined, folder: string): string {
  const subject = owner ?? ipns;
  return (
    pinName ??
    `pinpress-${subject && /^[\w.-]{1,64}$/.test(subject) ? subject : fingerprint(subject ?? folder).slice(0, 12)}`
  );
}

export function checkCar({ settings, blocks, out }: Session): void {
  if (settings.car)
    checkCarTarget(
      settings.car,
      blocks.cars.map(({ name }) => name),
      { 'the site': out, 'the theme': settings.theme },
    );
}

/** Refuses, before anything is built, what could not be delivered. */
export function checkDelivery(session: Session): void {
  checkCar(session);
  if (session.settings.withSource && !session.settings.kubo)
    throw new UsageError(
      '--with-source needs a node to hold the archive.',
      'Add --kubo URL, or write the archive to a file with pinpress backup.',
    );
}

export async function publishBuilt(
  session: Session,
  targets: Targets,
  built: Built,
  dryRun?: boolean,
): Promise<PublishReport> {
  const { settings } = session;
  const { report, located } = built;
  const dags: [Dag, ...Dag[]] = [siteDag(built.site)];
  if (settings.withSource) {
    const follows = new Map(Object.entries(built.follows).map(([id, root]) => [id, [root]]));
    const { gatherArchive } = await import('../publish/gather.ts');
    dags.push((await gatherArchive(session, { ...located, follows })).dag);
  }
  if (settings.pinService.length > 0 && !settings.kubo)
    session.warn('A pinning service fetches the site over IPFS. Without --kubo, some other node must have it.');
  const pinName = pinNameOf(settings, located.root.uuid, located.folder ?? session.out);
  return unlessFailed({
    ...report,
    targets: await targets.deliver({ dags, kind: 'site', pinName, sourceNames: located.names, dryRun }),
    ...(dags[1] && { backup: dags[1].root.toString() }),
  });
}

/** Builds, then sends the site to every target that the settings name. A dry run changes neither them nor `out`. */
export async function publish({ dryRun, ...options }: Options & { dryRun?: boolean }): Promise<PublishReport> {
  const setup = setUp(options);
  const { settings } = setup;
  if (!hasTargets(settings))
    throw new UsageError('publish needs somewhere to publish to.', 'Add --car FILE, --kubo URL or --pin-service URL.');
  const targets = new Targets(settings, setup.stateDir, setup.observer);
  return withOutput(setup, (session, source) => {
    checkDelivery(session);
    const run = async (trial?: string): Promise<PublishReport> =>
      publishBuilt(session, targets, await buildSite(session, source, trial ? { trial } : {}), dryRun);
    return dryRun ? session.cache.scratch((dir) => run(path.join(dir, 'site'))) : run();
  });
}
