import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { milliseconds } from '../config/settings.ts';
import { Targets } from '../publish/index.ts';
import { kindsIn } from '../publish/kinds.ts';
import { REFRESH_MS } from '../publish/names/ipns/ipns-name.ts';
import { withOutput } from '../session/session.ts';
import type { Options, Setup } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import { withLock } from '../storage/lock.ts';
import { explainDiskFault, messageOf, UsageError } from '../support/errors.ts';
import type { DeliveryLog } from '../watch/delivery-log.ts';
import { deliveryKey, deliveryLog } from '../watch/delivery-log.ts';
import { runCommand } from '../watch/exec.ts';
import { scheduleOf } from '../watch/schedule.ts';
import { checkStatusFile, writeStatus } from '../watch/status.ts';
import { buildSite } from './build.ts';
import { checkDelivery, type PublishReport, publishBuilt } from './publish.ts';

/** One check of the source. `changed` is true where there was a new site to hand on. */
export type Cycle = { report: PublishReport; changed: boolean } | { error: Error };

export interface WatchOptions extends Options {
  /** Check once, and throw if that fails. */
  once?: boolean;
  /** `next` is the time of the next check. */
  onCycle?: (cycle: Cycle, next: Date | undefined) => void;
}

function runExec(exec: string, setup: Setup, report: PublishReport, previousSite = ''): Promise<void> {
  const variables = {
    PINPRESS_ROOT: report.root,
    PINPRESS_SITE: report.site,
    PINPRESS_PREVIOUS_SITE: previousSite,
    PINPRESS_IPNS: report.targets.find(({ kind }) => kind === 'ipns')?.name ?? '',
    PINPRESS_OUT: setup.out,
  };
  return runCommand(exec, variables, milliseconds(setup.settings.pinTimeout), setup.observer.signal);
}

/** Builds, and hands a new site on to the targets and then to `--exec`. */
async function checkSource(setup: Setup, log: DeliveryLog): Promise<Cycle> {
  const { settings } = setup;
  const last = log.read();
  // A pin can be removed behind our back, so the targets are checked now and then even when nothing changed.
  const isCarGone = settings.car !== undefined && !fs.existsSync(settings.car);
  const areTargetsDue = isCarGone || Date.now() - last.checkedAt > REFRESH_MS;

  const { report, changed } = await withOutput(setup, async (session, source) => {
    checkDelivery(session);
    const built = await buildSite(session, source);
    const changed = deliveryKey(built.report.site, settings) !== last.delivered;
    if (kindsIn(settings).length === 0 || !(changed || areTargetsDue))
      return { report: { ...built.report, targets: [] }, changed };
    // Forgotten first: if this delivery stops half-way and the site then goes back, that must be delivered again.
    if (changed) await log.update((saved) => Object.assign(saved, { delivered: undefined }));
    return { report: await publishBuilt(session, new Targets(setup), built), changed };
  });
  if (changed && settings.exec) await runExec(settings.exec, setup, report, last.site);

  const { site } = report;
  const checkedAt = report.targets.length > 0 ? Date.now() : last.checkedAt;
  await log.update((saved) => Object.assign(saved, { delivered: deliveryKey(site, settings), checkedAt, site }));
  return { report, changed };
}

const keepNamesAlive = async (setup: Setup): Promise<void> => new Targets(setup).keepNamesAlive();

/** Never throws: a failure is the cycle's result. */
async function runCycle(setup: Setup, log: DeliveryLog): Promise<Cycle> {
  const asFailure = (error: unknown): Cycle => ({ error: explainDiskFault(error) as Error });
  const work = async (): Promise<Cycle> => {
    const cycle = await checkSource(setup, log).catch(asFailure);
    // Also after a failure: the last good site must stay reachable while the source is not.
    const renewalFailure = await keepNamesAlive(setup).then(() => undefined, asFailure);
    return 'error' in cycle ? cycle : (renewalFailure ?? cycle);
  };
  return withLock(`watch ${setup.out}`, work, { signal: setup.observer.signal }).catch(asFailure);
}

/** Sleeps until `time` or a stop, waking in between to renew the names. */
async function waitUntil(time: number, setup: Setup): Promise<void> {
  const { signal, onWarning } = setup.observer;
  const isWaiting = (): boolean => Date.now() < time && !signal?.aborted;
  while (isWaiting()) {
    await sleep(Math.min(time - Date.now(), REFRESH_MS / 2), undefined, { signal }).catch(() => {});
    if (isWaiting()) await keepNamesAlive(setup).catch((error) => onWarning?.(messageOf(error)));
  }
}

/** Builds, and publishes if the settings say where, whenever the source changes. Ends when `signal` fires. */
export async function watch({ once, onCycle, ...options }: WatchOptions): Promise<void> {
  const setup = setUp(options);
  const { signal, onWarning } = setup.observer;
  checkStatusFile(setup.settings.status);
  const schedule = scheduleOf(setup.settings);
  const log = deliveryLog(setup.stateDir, setup.out);
  let failuresInARow = 0;

  for (let isFirst = true; !signal?.aborted; isFirst = false) {
    const started = Date.now();
    const cycle = await runCycle(setup, log);
    if (signal?.aborted) return;
    const error = 'error' in cycle ? cycle.error : undefined;
    if (isFirst && error instanceof UsageError) throw error;

    failuresInARow = error ? failuresInARow + 1 : 0;
    const nextTime = schedule(started, failuresInARow);
    const nextCheck = once || !Number.isFinite(nextTime) ? undefined : new Date(Math.max(nextTime, Date.now()));
    writeStatus(setup, cycle, failuresInARow, nextCheck, (warning) => {
      if ('report' in cycle) cycle.report.diagnostics.push(warning);
      onWarning?.(warning.message);
    });
    if (once && error) throw error;
    onCycle?.(cycle, nextCheck);
    if (once) return;
    await waitUntil(nextTime, setup);
  }
}
