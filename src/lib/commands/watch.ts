import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { REFRESH_MS } from '../publish/ipns-name.ts';
import { hasTargets, Targets } from '../publish/targets.ts';
import { explainDiskFault, messageOf, PinpressError, UsageError } from '../support/errors.ts';
import { fingerprint } from '../support/hash.ts';
import { withLock } from '../storage/lock.ts';
import { milliseconds } from '../config/settings.ts';
import { StateFile } from '../storage/state.ts';
import { buildSite, withOutput } from './build.ts';
import { checkDelivery, type PublishReport, publishBuilt } from './publish.ts';
import { runCommand } from '../watch/exec.ts';
import { scheduleOf } from '../watch/schedule.ts';
import { type Options, type Setup, setUp } from '../session/session.ts';
import { checkStatusFile, writeStatus } from '../watch/status.ts';

/** One look at the source. `changed` is true where there was a new site to hand on. */
export type Cycle = { report: PublishReport; changed: boolean } | { error: Error };

export interface WatchOptions extends Options {
  /** Look once, and throw if that fails. */
  once?: boolean;
  /** `next` is the time of the next look. */
  onCycle?: (cycle: Cycle, next: Date | undefined) => void;
}

const progressSchema = z.object({
  /** Covers the last site that reached every target and the command, and what those were. */
  delivered: z.string().optional(),
  /** When the targets were last found to hold it. */
  checkedAt: z.number().default(0),
  site: z.string().optional(),
});

type Progress = StateFile<z.output<typeof progressSchema>>;

async function look(setup: Setup, progress: Progress): Promise<Cycle> {
  const { settings, observer, stateDir } = setup;
  const { car, kubo, ipns, pinService, pinName, withSource, exec } = settings;
  const before = progress.read();
  const keyOf = (site: string): string => fingerprint([site, car, kubo, ipns, pinService, pinName, withSource, exec]);
  // A pin can be removed behind our back, so the targets are checked now and then even when nothing changed.
  const isCheckDue = Date.now() - before.checkedAt > REFRESH_MS || (car && !fs.existsSync(car));
  const report = await withOutput(setup, async (session, source) => {
    checkDelivery(session);
    const built = await buildSite(session, source);
    const isNew = keyOf(built.report.site) !== before.delivered;
    if (!hasTargets(settings) || !(isNew || isCheckDue)) return { ...built.report, targets: [] };
    // Forgotten first: if this delivery stops half-way and the site then goes back, that must be delivered again.
    if (isNew) await progress.update((saved) => Object.assign(saved, { delivered: undefined }));
    return publishBuilt(session, new Targets(settings, stateDir, observer), built);
  });
  const { root, site } = report;
  const changed = keyOf(site) !== before.delivered;
  if (changed && exec) {
    const name = report.targets.find(({ kind }) => kind === 'ipns')?.name ?? '';
    const variables = {
      PINPRESS_ROOT: root,
      PINPRESS_SITE: site,
      PINPRESS_PREVIOUS_SITE: before.site ?? '',
      PINPRESS_IPNS: name,
      PINPRESS_OUT: setup.out,
    };
    await runCommand(exec, variables, milliseconds(settings.pinTimeout), observer.signal);
  }
  const checkedAt = report.targets.length > 0 ? Date.now() : before.checkedAt;
  await progress.update((saved) => Object.assign(saved, { delivered: keyOf(site), checkedAt, site }));
  return { report, changed };
}

async function keepNameAlive({ settings, stateDir, observer }: Setup): Promise<void> {
  await new Targets(settings, stateDir, observer).keepNameAlive().catch((error) => {
    throw new PinpressError(
      `The IPNS record could not be kept alive: Kubo at ${settings.kubo}: ${messageOf(error)}.`,
      'Check that Kubo is running.',
    );
  });
}

/** Never throws: a failure is the cycle's result. */
async function runCycle(setup: Setup, progress: Progress): Promise<Cycle> {
  const toCycle = (error: unknown): Cycle => ({ error: explainDiskFault(error) as Error });
  const { signal } = setup.observer;
  const work = async (): Promise<Cycle> => {
    const cycle = await look(setup, progress).catch(toCycle);
    // Also after a failure: the last good site must stay reachable while the source is not.
    const lapse = await keepNameAlive(setup).then(() => undefined, toCycle);
    return 'error' in cycle ? cycle : (lapse ?? cycle);
  };
  return withLock(`watch ${setup.out}`, work, signal ? { signal } : {}).catch(toCycle);
}

/** Builds, and publishes if the settings say where, whenever the source changes. Ends when `signal` fires. */
export async function watch({ once, onCycle, ...options }: WatchOptions): Promise<void> {
  const setup = setUp(options);
  const { signal } = setup.observer;
  checkStatusFile(setup.settings.status);
  const schedule = scheduleOf(setup.settings);
  const progress = new StateFile(setup.stateDir, 'watch', setup.out, progressSchema);
  for (let failures = 0, isFirst = true; !signal?.aborted; isFirst = false) {
    const started = Date.now();
    const cycle = await runCycle(setup, progress);
    if (signal?.aborted) return;
    const error = 'error' in cycle ? cycle.error : undefined;
    if (isFirst && error instanceof UsageError) throw error;
    failures = error ? failures + 1 : 0;
    const next = schedule(started, failures);
    const shown = once || !Number.isFinite(next) ? undefined : new Date(Math.max(next, Date.now()));
    writeStatus(setup, cycle, failures, shown);
    if (once && error) throw error;
    onCycle?.(cycle, shown);
    if (once) return;
    while (Date.now() < next && !signal?.aborted) {
      await sleep(Math.min(next - Date.now(), REFRESH_MS / 2), undefined, { signal }).catch(() => {});
      if (Date.now() < next && !signal?.aborted)
        await keepNameAlive(setup).catch((lapse) => setup.observer.onWarning?.(messageOf(lapse)));
    }
  }
}
