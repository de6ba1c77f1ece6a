import path from 'node:path';
import type { Settings } from '../../config/settings.ts';
import { withLock } from '../../storage/lock.ts';
import { UsageError } from '../../support/errors.ts';
import type { Observer } from '../../support/events.ts';
import { type Destinations, deliver } from '../deliver.ts';
import { carTargets } from './car.ts';
import { ipnsTarget } from './ipns.ts';
import { kuboNode, kuboTargets } from './kubo.ts';
import { pinServiceTargets } from './pin-service.ts';
import type { Delivery, TargetKind, TargetReport } from './target.ts';

export type { TargetReport };

/** Every kind of target, in the order of their reports. */
const TARGET_KINDS: TargetKind[] = [carTargets, kuboTargets, pinServiceTargets];

export const hasTargets = ({ car, kubo, ipns, pinService }: Settings): boolean =>
  Boolean(car || kubo || ipns || pinService.length > 0);

function refuseNetworkTargets({ kubo, ipns, pinService }: Settings): void {
  const flags = [kubo && '--kubo', ipns && '--ipns', pinService.length > 0 && '--pin-service'].filter(Boolean);
  if (flags.length === 0) return;
  throw new UsageError(
    `--offline forbids the network, so ${flags.join(' and ')} cannot be used.`,
    'Leave out --offline, or write to a file alone with --car FILE.',
  );
}

/** The places that the settings name. Making this checks their addresses, and contacts none of them. */
export class Targets {
  readonly #destinations: Destinations;

  constructor(settings: Settings, stateDir: string, observer: Observer) {
    if (settings.offline) refuseNetworkTargets(settings);
    const { signal } = observer;
    const context = { settings, stateDir, signal, node: kuboNode(settings, signal) };
    const name = ipnsTarget(context);
    const targets = TARGET_KINDS.flatMap((makeTargets) => makeTargets(context));
    this.#destinations = { targets, name, keep: settings.keep, stateDir, observer };
  }

  keepNameAlive(): Promise<void> {
    return this.#withKeyLock(async () => this.#destinations.name?.keepAlive());
  }

  deliver(delivery: Delivery): Promise<TargetReport[]> {
    const work = (): Promise<TargetReport[]> => deliver(delivery, this.#destinations);
    return this.#withLock(`pins ${delivery.pinName}`, () => this.#withKeyLock(work));
  }

  /** Runs that share a pin name or a key take turns, or each could drop the pin that the other has just made. */
  #withLock<T>(subject: string, work: () => Promise<T>): Promise<T> {
    const { stateDir, observer } = this.#destinations;
    const { signal, onProgress } = observer;
    const onWait = (): void => onProgress?.({ phase: 'Waiting for another run that is publishing this blog' });
    return withLock(`${subject} ${path.resolve(stateDir)}`, work, { onWait, ...(signal && { signal }) });
  }

  #withKeyLock<T>(work: () => Promise<T>): Promise<T> {
    const { name } = this.#destinations;
    return name ? this.#withLock(`key ${name.key}`, work) : work();
  }
}
