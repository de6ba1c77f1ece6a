import path from 'node:path';
import { milliseconds, type Settings } from '../config/settings.ts';
import { withLock } from '../storage/lock.ts';
import { mapParallel } from '../support/concurrency.ts';
import type { Diagnostic, Warn } from '../support/diagnostics.ts';
import { usageError } from '../support/errors.ts';
import { deliver, type OpenTargets } from './deliver.ts';
import { flagsFor, hasPinHost, kindsIn, TARGET_KINDS } from './kinds.ts';
import { addressesOf, type Delivery, type TargetContext, type TargetReport } from './target.ts';

export type { TargetReport };

type Reported = { warnings: string[]; diagnostics: Diagnostic[] };

function checkTogether(settings: Settings): void {
  const kinds = kindsIn(settings);
  const online = kinds.filter(({ needsNetwork }) => needsNetwork).map(({ flag }) => `--${flag.name}`);
  if (settings.offline && online.length > 0)
    throw usageError(
      'bad-usage',
      `--offline forbids the network, so ${online.join(' and ')} cannot be used.`,
      `Leave out --offline, or write to a file alone with ${flagsFor('file')}.`,
    );
  const name = kinds.find(({ role }) => role === 'name');
  if (name && !hasPinHost(settings))
    throw usageError(
      'bad-usage',
      `--${name.flag.name} needs somewhere that pins what the name will point to.`,
      `Add ${flagsFor('pins')}.`,
    );
}

/** The places that the settings name. Making this checks their addresses, and contacts none of them. Each is used once. */
export class Targets {
  readonly #warnings: Diagnostic[] = [];
  readonly #to: OpenTargets;

  constructor(setup: Pick<TargetContext, 'settings' | 'stateDir' | 'cache' | 'observer'>) {
    const { settings, observer } = setup;
    checkTogether(settings);
    const warn: Warn = (warning) => {
      this.#warnings.push(warning);
      observer.onWarning?.(warning.message);
    };
    const patience = { timeoutMs: milliseconds(settings.timeout), retries: settings.retries, signal: observer.signal };
    const context = { ...setup, warn, patience, pinTimeoutMs: milliseconds(settings.pinTimeout) };
    this.#to = { context, hosts: [], names: [], nameKinds: TARGET_KINDS.filter((kind) => kind.role === 'name') };
    for (const kind of TARGET_KINDS) {
      for (const address of addressesOf(kind, settings)) {
        if (kind.role === 'name') this.#to.names.push({ kind, address, name: kind.open(address, context) });
        else this.#to.hosts.push({ kind, address, host: kind.open(address, context) });
      }
    }
  }

  /** The two lists of a report, with the targets' own warnings after those so far. */
  addWarningsTo({ warnings, diagnostics }: Reported): Reported {
    const messages = this.#warnings.map(({ message }) => message);
    return { warnings: [...warnings, ...messages], diagnostics: [...diagnostics, ...this.#warnings] };
  }

  async keepNamesAlive(): Promise<void> {
    const { names } = this.#to;
    await this.#inTurn([], () => mapParallel(names, names.length, async ({ name }) => name.keepAlive?.()));
  }

  deliver(delivery: Delivery): Promise<TargetReport[]> {
    return this.#inTurn([`pins ${delivery.pinName}`], () => deliver(delivery, this.#to));
  }

  /** Runs that share a pin name or a name take turns, or each could drop the pin that the other has just made. */
  #inTurn<T>(subjects: string[], work: () => Promise<T>): Promise<T> {
    const { names, context } = this.#to;
    const { signal, onProgress } = context.observer;
    const onWait = (): void => onProgress?.({ phase: 'Waiting for another run that is publishing this blog' });
    const holding = ([subject, ...others]: string[]): Promise<T> =>
      subject
        ? withLock(`${subject} ${path.resolve(context.stateDir)}`, () => holding(others), { onWait, signal })
        : work();
    // In one order for every run, so that no two wait for each other.
    const keys = [...new Set(names.map(({ address }) => `key ${address}`))].sort();
    return holding([...subjects, ...keys]).finally(() => Promise.all(names.map(({ name }) => name.close?.())));
  }
}
