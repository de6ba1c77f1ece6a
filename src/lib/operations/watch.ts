import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { REFRESH_MS } from '../publish/ipns-name.ts';
import { hasTargets, Targets } from '../publish/targets.ts';
import { describeFailure, explainDiskFault, messageOf, PinpressError, UsageError } from '../support/errors.ts';
import { writeAtomically } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import { withLock } from '../support/lock.ts';
import { milliseconds } from '../support/settings.ts';
import { StateFile } from '../support/state.ts';
import { buildSite, withOutput } from './build.ts';
import { checkCar, type PublishReport, publishBuilt } from './publish.ts';
import { runCommand } from './run-command.ts';
import { scheduleOf } from './schedule.ts';
import { type Options, type Setup, setUp } from './session.ts';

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
  lastSuccess: z.string().nullable().default(null),
  root: z.string().nullable().default(null),
  site: z.string().nullable().default(null),
});

type Progress = StateFile<z.output<typeof progressSchema>>;

const STATUS_FORMAT = 1;

async function look(setup: Setup, progress: Progress): Promise<Cycle> {
  const { settings, observer, stateDir } = setup;
  const { car, kubo, ipns, pinService, pinName, withSource, exec } = settings;
  const before = progress.read();
  const keyOf = (site: string): string => fingerprint([site, car, kubo, ipns, pinService, pinName, withSource, exec]);
  const report = await withOutput(setup, async (session, source) => {
    checkCar(session);
    const built = await buildSite(session, source);
    const isDue = hasTargets(settings) && keyOf(built.report.site) !== before.delivered;
    // Forgotten first: if this delivery stops half-way and the site then goes back, that must be delivered again.
    if (isDue) await progress.update((saved) => Object.assign(saved, { delivered: undefined }));
    return isDue
      ? publishBuilt(session, new Targets(settings, stateDir, observer), built)
      : { ...built.report, targets: [] };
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
  await progress.update((saved) =>
    Object.assign(saved, { delivered: keyOf(site), lastSuccess: new Date().toISOString(), root, site }),
  );
  return { report, changed };
}

async function keepNameAlive({ settings, stateDir, observer }: Setup): Promise<void> {
  await new Targets(settings, stateDir, observer).name?.keepAlive().catch((error) => {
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

function writeStatus(
  { settings, stateDir, observer }: Setup,
  progress: Progress,
  cycle: Cycle,
  failures: number,
  next: Date | undefined,
): void {
  const file = settings.status ?? path.join(stateDir, path.basename(progress.path).replace('watch', 'status'));
  try {
    const { lastSuccess, root, site } = progress.read();
    const error = 'error' in cycle ? describeFailure(cycle.error) : null;
    const status = {
      format: STATUS_FORMAT,
      checkedAt: new Date(),
      nextCheck: next ?? null,
      lastSuccess,
      root,
      site,
      error,
      failures,
    };
    writeAtomically(file, `${JSON.stringify(status, null, 2)}\n`);
  } catch (error) {
    observer.onWarning?.(`The status file ${file} could not be written: ${messageOf(explainDiskFault(error))}`);
  }
}

/** Builds, and publishes if the settings say where, whenever the source changes. Ends when `signal` fires. */
export async function watch({ once, onCycle, ...options }: WatchOptions): Promise<void> {
  const setup = setUp(options);
  const { signal } = setup.observer;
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
    writeStatus(setup, progress, cycle, failures, shown);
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
