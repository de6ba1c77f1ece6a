import path from 'node:path';
import type { CID } from 'multiformats/cid';
import { milliseconds, type Settings } from '../config/settings.ts';
import type { Dag } from '../ipfs/dag.ts';
import { parseHttpUrl, parseKubo } from '../ipfs/endpoints.ts';
import { KuboRpc } from '../ipfs/kubo-rpc.ts';
import { canonicalId } from '../ipfs/peer-id.ts';
import { withLock } from '../storage/lock.ts';
import { explainDiskFault, messageOf, UsageError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { holdsAlready, saveCar } from './car-target.ts';
import { IpnsName, namedPins } from './ipns-name.ts';
import { KuboHost } from './kubo-host.ts';
import { type PinHost, Pins, type Sent } from './pins.ts';
import { ServiceApi, tokenNameFor } from './service-api.ts';
import { ServiceHost } from './service-host.ts';

/** What became of one place that was published to. */
export interface TargetReport {
  kind: 'car' | 'kubo' | 'ipns' | 'pin-service';
  /** The file, URL or key, as given. */
  target: string;
  /** `planned` is what a dry run says of a target that would change. */
  status: 'published' | 'unchanged' | 'planned' | 'failed';
  error?: string;
  /** The blocks that Kubo lacked. */
  sent?: Sent;
  /** Our older pins that were dropped, or would be. */
  unpinned?: string[];
  /** The IPNS name. */
  name?: string;
}

export interface Delivery {
  /** The first goes into the CAR file, and holds what the name points to. */
  dags: [Dag, ...Dag[]];
  /** What the name points to and the CAR's roots, where they are not simply the first graph's root. */
  value?: string;
  carRoots?: CID[];
  /** A pin replaces only pins of its own kind. A second graph is a site's source. */
  kind: 'site' | 'archive';
  pinName: string;
  /** The IPNS names that stand for the archive, which must not be pointed away from it. */
  sourceNames?: string[];
  dryRun?: boolean | undefined;
}

export const hasTargets = ({ car, kubo, ipns, pinService }: Settings): boolean =>
  Boolean(car || kubo || ipns || pinService.length > 0);

/** The places that the settings name. Making this checks their addresses, and contacts none of them. */
export class Targets {
  readonly #name: IpnsName | undefined;
  readonly #settings: Settings;
  readonly #stateDir: string;
  readonly #observer: Observer;
  readonly #kubo: KuboHost | undefined;
  readonly #services: [address: string, host: PinHost][];

  constructor(settings: Settings, stateDir: string, observer: Observer) {
    const { signal } = observer;
    const [timeoutMs, pinTimeoutMs] = [milliseconds(settings.timeout), milliseconds(settings.pinTimeout)];
    if (settings.ipns && !settings.kubo)
      throw new UsageError(
        '--ipns needs --kubo: the key lives on that node.',
        'For a local node, add --kubo http://127.0.0.1:5001.',
      );
    this.#settings = settings;
    this.#stateDir = stateDir;
    this.#observer = observer;
    this.#kubo = settings.kubo
      ? new KuboHost(new KuboRpc(parseKubo(settings.kubo, '--kubo'), timeoutMs, signal), pinTimeoutMs)
      : undefined;
    this.#name =
      this.#kubo && settings.ipns ? new IpnsName(this.#kubo, settings.ipns, stateDir, pinTimeoutMs) : undefined;
    this.#services = settings.pinService.map((address) => {
      const url = parseHttpUrl(address, '--pin-service');
      const api = new ServiceApi(url, {
        tokenName: tokenNameFor(url, settings.pinService.length),
        timeoutMs,
        retries: settings.retries,
        signal,
      });
      return [address, new ServiceHost(api, this.#kubo, pinTimeoutMs, signal)];
    });
  }

  /** One target's failure is noted in its report, and the others go on. */
  async #attempt(report: TargetReport, work: () => Promise<void>): Promise<void> {
    this.#observer.onProgress?.({ phase: `Publishing to ${report.target}` });
    try {
      await work();
    } catch (error) {
      this.#observer.signal?.throwIfAborted();
      Object.assign(report, { status: 'failed', error: messageOf(explainDiskFault(error)) });
    }
  }

  async #pin(
    report: TargetReport,
    host: PinHost,
    { dags, kind, pinName, dryRun }: Delivery,
  ): Promise<{ report: TargetReport; series: Pins[] }> {
    const { ipns } = this.#settings;
    const series: Pins[] = [];
    await this.#attempt(report, async () => {
      for (const [index, dag] of dags.entries()) {
        const [name, role] = index === 0 ? [pinName, kind] : [`${pinName}-source`, 'source'];
        const pins = await Pins.open(host, this.#stateDir, { name, key: ipns && `${role} ${ipns}` }, dag);
        series.push(pins);
        const added = dryRun ? !(await pins.isPinned()) && { sent: undefined } : await pins.add();
        if (!added) continue;
        report.status = dryRun ? 'planned' : 'published';
        if (added.sent)
          report.sent = {
            blocks: (report.sent?.blocks ?? 0) + added.sent.blocks,
            bytes: (report.sent?.bytes ?? 0) + added.sent.bytes,
          };
      }
    });
    return { report, series };
  }

  async #moveName(
    report: TargetReport,
    name: IpnsName,
    isPinned: boolean,
    { dags: [{ root }], value = root.toString(), sourceNames = [], dryRun }: Delivery,
  ): Promise<void> {
    if (!isPinned) throw new Error('the name was left where it was, since the pin failed');
    const now = await name.current();
    if (now.id && sourceNames.includes(canonicalId(now.id)))
      throw new Error("that key is the archive's own name, which the site would take over; give the site another key");
    const { id, moved } = dryRun
      ? { id: now.id, moved: now.value !== `/ipfs/${value}` }
      : await name.point(value, root.toString(), now);
    if (id) report.name = id;
    if (moved) report.status = dryRun ? 'planned' : 'published';
  }

  /** Runs that share a pin name or a key take turns, or each could drop the pin that the other has just made. */
  #inTurn<T>(subject: string, work: () => Promise<T>): Promise<T> {
    const { signal, onProgress } = this.#observer;
    const onWait = (): void => onProgress?.({ phase: 'Waiting for another run that is publishing this blog' });
    return withLock(`${subject} ${path.resolve(this.#stateDir)}`, work, { onWait, ...(signal && { signal }) });
  }

  #withKey<T>(work: () => Promise<T>): Promise<T> {
    return this.#name ? this.#inTurn(`key ${this.#settings.ipns}`, work) : work();
  }

  keepNameAlive(): Promise<void> {
    return this.#withKey(async () => this.#name?.keepAlive());
  }

  deliver(delivery: Delivery): Promise<TargetReport[]> {
    return this.#inTurn(`pins ${delivery.pinName}`, () => this.#withKey(() => this.#deliver(delivery)));
  }

  /** Pins, then moves the name, and only then drops older pins: at every moment the name leads to a pinned site. */
  async #deliver(delivery: Delivery): Promise<TargetReport[]> {
    const { car, kubo, ipns, keep } = this.#settings;
    const {
      dags: [dag],
      carRoots,
      dryRun,
    } = delivery;
    const reports: TargetReport[] = [];
    const begin = (kind: TargetReport['kind'], target: string): TargetReport =>
      reports[reports.push({ kind, target, status: 'unchanged' }) - 1] as TargetReport;

    if (car) {
      const report = begin('car', car);
      await this.#attempt(report, async () => {
        if (
          dryRun ? !(await holdsAlready(car, dag, carRoots)) : await saveCar(car, dag, this.#observer.signal, carRoots)
        )
          report.status = dryRun ? 'planned' : 'published';
      });
    }
    const pinned = this.#kubo && kubo ? [await this.#pin(begin('kubo', kubo), this.#kubo, delivery)] : [];
    const name = this.#name;
    const naming = ipns ? begin('ipns', ipns) : undefined;
    if (name && naming)
      await this.#attempt(naming, () => this.#moveName(naming, name, pinned[0]?.report.status !== 'failed', delivery));
    pinned.push(
      ...(await Promise.all(
        this.#services.map(([address, host]) => this.#pin(begin('pin-service', address), host, delivery)),
      )),
    );
    if (naming?.status === 'failed') return reports;

    for (const { report, series } of pinned.filter((target) => target.report.status !== 'failed')) {
      await this.#attempt(report, async () => {
        const named = namedPins(this.#stateDir, dryRun ? ipns : undefined);
        report.unpinned = [];
        for (const pins of series)
          report.unpinned.push(
            ...(dryRun ? pins.surplus(keep, named).map(({ cid }) => cid) : await pins.dropSurplus(keep, named)),
          );
      });
    }
    return reports;
  }
}
