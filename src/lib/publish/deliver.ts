import { ConnectionRefusedError } from '../net/errors.ts';
import { explainDiskFault, messageOf } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { namedPins } from './names/ipns/ipns-name.ts';
import type { Pins } from './pins/ledger.ts';
import type { Delivery, NameTarget, Target, TargetReport } from './target.ts';

export interface Destinations {
  targets: Target[];
  name: NameTarget | undefined;
  /** How many older pins stay. */
  keep: number;
  stateDir: string;
  observer: Observer;
}

interface Outcome {
  target: Target;
  report: TargetReport;
  series: Pins[];
}

const hasFailed = (report: TargetReport): boolean => report.status === 'failed';

/** One target's failure is noted in its report, and the others go on. */
async function attempt(observer: Observer, report: TargetReport, work: () => Promise<void>): Promise<void> {
  observer.onProgress?.({ phase: `Publishing to ${report.target}` });
  try {
    await work();
  } catch (error) {
    observer.signal?.throwIfAborted();
    const advice =
      report.kind === 'upload' ? 'check the address' : 'start Kubo with ipfs daemon, or correct the address';
    const remedy = error instanceof ConnectionRefusedError ? ` (${advice})` : '';
    report.status = 'failed';
    report.error = messageOf(explainDiskFault(error)) + remedy;
  }
}

async function send(target: Target, delivery: Delivery, observer: Observer): Promise<Outcome> {
  const report: TargetReport = { kind: target.kind, target: target.address, status: 'unchanged' };
  let series: Pins[] = [];
  await attempt(observer, report, async () => {
    series = await target.send(delivery, report);
  });
  return { target, report, series };
}

async function moveName(
  name: NameTarget,
  sent: Outcome[],
  delivery: Delivery,
  observer: Observer,
): Promise<TargetReport> {
  const report: TargetReport = { kind: 'ipns', target: name.key, status: 'unchanged' };
  await attempt(observer, report, async () => {
    const isPinned = sent.some((outcome) => outcome.target.backsName && !hasFailed(outcome.report));
    if (!isPinned) throw new Error('the name was left where it was, since the pin failed');
    await name.move(delivery, report);
  });
  return report;
}

async function dropOldPins({ report, series }: Outcome, { dryRun }: Delivery, to: Destinations): Promise<void> {
  if (hasFailed(report) || series.length === 0) return;
  await attempt(to.observer, report, async () => {
    // A dry run has not moved the name, so the pin that it would have left does not count as named.
    const named = namedPins(to.stateDir, dryRun ? to.name?.key : undefined);
    report.unpinned = [];
    for (const pins of series) {
      const dropped = dryRun
        ? pins.surplus(to.keep, named).map(({ cid }) => cid)
        : await pins.dropSurplus(to.keep, named);
      report.unpinned.push(...dropped);
    }
  });
}

/** Pins, then moves the name and reads it back, and only then drops older pins: the name always leads to a pinned site. */
export async function deliver(given: Delivery, to: Destinations): Promise<TargetReport[]> {
  const { targets, name, observer } = to;
  // A fault here shows when the name is moved.
  const delivery = { ...given, namedBefore: await name?.currentPin().catch(() => undefined) };
  const sendAtOnce = (some: Target[]): Promise<Outcome[]> =>
    Promise.all(some.map((target) => send(target, delivery, observer)));
  const fetchers = targets.filter((target) => target.fetchesContent);

  const sent: Outcome[] = [];
  for (const target of targets) if (!target.fetchesContent) sent.push(await send(target, delivery, observer));
  sent.push(...(await sendAtOnce(fetchers.filter((target) => target.backsName))));

  const nameReports = name ? [await moveName(name, sent, delivery, observer)] : [];
  const fetched = await sendAtOnce(fetchers.filter((target) => !target.backsName));

  if (!nameReports.some(hasFailed)) {
    for (const outcome of [...sent, ...fetched]) await dropOldPins(outcome, delivery, to);
  }
  return [...sent.map(({ report }) => report), ...nameReports, ...fetched.map(({ report }) => report)];
}
