import { ConnectionRefusedError, hasStatus, UNAUTHORISED } from '../net/errors.ts';
import type { Code } from '../support/diagnostics.ts';
import { explainDiskFault, messageOf, PinpressError, pinpressError } from '../support/errors.ts';
import type { Pins } from './pins/ledger.ts';
import type { Delivery, Host, Name, NameKind, TargetContext, TargetKind, TargetReport } from './target.ts';

interface Target {
  kind: TargetKind;
  /** The file, URL or key, as given. */
  address: string;
}

export interface OpenTargets {
  context: TargetContext;
  hosts: (Target & { host: Host })[];
  names: (Target & { name: Name })[];
  /** All that there are, since a name that an earlier run published still needs its pin. */
  nameKinds: NameKind[];
}

interface Outcome {
  kind: TargetKind;
  report: TargetReport;
  series?: Pins[];
}

const hasFailed = ({ report }: Outcome): boolean => report.status === 'failed';

function codeOf(error: unknown): Code {
  if (error instanceof PinpressError) return error.code;
  if (error instanceof ConnectionRefusedError) return 'nothing-listening';
  return hasStatus(error, ...UNAUTHORISED) ? 'unauthorised' : 'target-failed';
}

/** One target's failure is noted in its report, and the others go on. */
async function attempt({ kind, report }: Outcome, to: OpenTargets, work: () => Promise<void>): Promise<void> {
  const { onProgress, signal } = to.context.observer;
  onProgress?.({ phase: `Publishing to ${report.target}` });
  try {
    await work();
  } catch (thrown) {
    signal?.throwIfAborted();
    const error = explainDiskFault(thrown);
    const advice = error instanceof ConnectionRefusedError && kind.advice ? ` (${kind.advice})` : '';
    Object.assign(report, { status: 'failed', error: messageOf(error) + advice, code: codeOf(error) });
  }
}

/** What every name leads to. If any cannot tell, this throws, and so no pin goes. */
async function namedPins({ context, names, nameKinds }: OpenTargets, { dryRun }: Delivery): Promise<Set<string>> {
  // A dry run has not moved the names, so the pins that they would have left do not count as named.
  const unmoved = (kind: NameKind): string[] =>
    names.filter((name) => dryRun && name.kind === kind).map(({ address }) => address);
  return new Set((await Promise.all(nameKinds.map((kind) => kind.namedPins(context, unmoved(kind))))).flat());
}

async function dropOldPins(outcome: Outcome, delivery: Delivery, to: OpenTargets): Promise<void> {
  const { report, series } = outcome;
  if (hasFailed(outcome) || !series?.length) return;
  const { keep } = to.context.settings;
  await attempt(outcome, to, async () => {
    const named = await namedPins(to, delivery);
    report.unpinned = [];
    for (const pins of series) {
      const dropped = delivery.dryRun
        ? pins.surplus(keep, named).map(({ cid }) => cid)
        : await pins.dropSurplus(keep, named);
      report.unpinned.push(...dropped);
    }
  });
}

/** Pins, then moves the names and reads them back, and only then drops older pins: a name always leads to a pinned site. */
export async function deliver(given: Delivery, to: OpenTargets): Promise<TargetReport[]> {
  // A fault here shows when the name is moved.
  const before = await Promise.all(to.names.map(({ name }) => name.currentPin?.().catch(() => undefined)));
  const delivery = { ...given, namedBefore: before.filter((cid) => cid !== undefined) };
  const outcomes: Outcome[] = [];
  const begin = ({ kind, address }: Target): Outcome => {
    const outcome: Outcome = { kind, report: { kind: kind.flag.name, target: address, status: 'unchanged' } };
    outcomes.push(outcome);
    return outcome;
  };
  let isPinned = false;
  const send = (target: Target & { host: Host }): Promise<void> => {
    const outcome = begin(target);
    return attempt(outcome, to, async () => {
      outcome.series = await target.host.send(delivery, outcome.report);
      if (target.host.backsNames) isPinned = true;
    });
  };
  const fetchers = to.hosts.filter(({ host }) => host.fetchesContent);

  for (const target of to.hosts) if (!target.host.fetchesContent) await send(target);
  await Promise.all(fetchers.filter(({ host }) => host.backsNames).map(send));
  for (const target of to.names) {
    const outcome = begin(target);
    await attempt(outcome, to, async () => {
      if (!isPinned) throw pinpressError('name-not-moved', 'the name was left where it was, since the pin failed');
      await target.name.move(delivery, outcome.report);
    });
  }
  await Promise.all(fetchers.filter(({ host }) => !host.backsNames).map(send));

  // A name that failed may lead anywhere.
  const isInDoubt = outcomes.some((outcome) => outcome.kind.role === 'name' && hasFailed(outcome));
  if (!isInDoubt) for (const outcome of outcomes) await dropOldPins(outcome, delivery, to);
  return outcomes.map(({ report }) => report);
}
