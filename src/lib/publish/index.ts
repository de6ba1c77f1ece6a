import path from 'node:path';
import type { Settings } from '../config/settings.ts';
import { withLock } from '../storage/lock.ts';
import { UsageError } from '../support/errors.ts';
import { type Destinations, deliver } from './deliver.ts';
import { carTargets } from './hosts/car.ts';
import { kuboNode, kuboTargets } from './hosts/kubo/index.ts';
import { pinServiceTargets } from './hosts/service/index.ts';
import { uploadTargets } from './hosts/upload/index.ts';
import { ipnsTarget } from './names/ipns/index.ts';
import type { Delivery, TargetContext, TargetKind, TargetReport } from './target.ts';

export type { TargetReport };

/** Every kind of target, in the order of their reports. */
const TARGET_KINDS: TargetKind[] = [carTargets, kuboTargets, uploadTargets, pinServiceTargets];

export const hasPinHost = ({ kubo, upload, pinService }: Settings): boolean =>
  Boolean(kubo) || upload.length + pinService.length > 0;

export const hasTargets = (settings: Settings): boolean =>
  Boolean(settings.car || settings.ipns) || hasPinHost(settings);

function refuseNetworkTargets({ kubo, upload, ipns, pinService }: Settings): void {
  const given = { '--kubo': kubo, '--upload': upload[0], '--ipns': ipns, '--pin-service': pinService[0] };
  const flags = Object.entries(given).flatMap(([flag, value]) => (value ? flag : []));
  if (flags.length === 0) return;
  throw new UsageError(
    `--offline forbids the network, so ${flags.join(' and ')} cannot be used.`,
    'Leave out --offline, or write to a file alone with --car FILE.',
  );
}

/** The places that the settings name. Making this checks their addresses, and contacts none of them. Each is used once. */
export class Targets {
  readonly warnings: string[] = [];
  readonly #destinations: Destinations;

  constructor({
    settings,
    stateDir,
    cache,
    observer,
  }: Pick<TargetContext, 'settings' | 'stateDir' | 'cache' | 'observer'>) {
    if (settings.offline) refuseNetworkTargets(settings);
    const { signal } = observer;
    const warn = (message: string): void => {
      this.warnings.push(message);
      observer.onWarning?.(message);
    };
    const context = { settings, stateDir, cache, observer, signal, warn, node: kuboNode(settings, cache, signal) };
    const name = ipnsTarget(context);
    const targets = TARGET_KINDS.flatMap((makeTargets) => makeTargets(context));
    this.#destinations = { targets, name, keep: settings.keep, stateDir, observer };
  }

  keepNameAlive(): Promise<void> {
    return this.#withKey(async () => this.#destinations.name?.keepAlive());
  }

  deliver(delivery: Delivery): Promise<TargetReport[]> {
    const work = (): Promise<TargetReport[]> => deliver(delivery, this.#destinations);
    return this.#withLock(`pins ${delivery.pinName}`, () => this.#withKey(work));
  }

  /** Runs that share a pin name or a key take turns, or each could drop the pin that the other has just made. */
  #withLock<T>(subject: string, work: () => Promise<T>): Promise<T> {
    const { stateDir, observer } = this.#destinations;
    const { signal, onProgress } = observer;
    const onWait = (): void => onProgress?.({ phase: 'Waiting for another run that is publishing this blog' });
    return withLock(`${subject} ${path.resolve(stateDir)}`, work, { onWait, ...(signal && { signal }) });
  }

  #withKey<T>(work: () => Promise<T>): Promise<T> {
    const { name } = this.#destinations;
    return name ? this.#withLock(`key ${name.key}`, work).finally(name.close) : work();
  }
}
