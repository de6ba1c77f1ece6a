import type { CID } from 'multiformats/cid';
import type { Dag } from '../ipfs/dag.ts';
import { parseHttpUrl, parseKubo } from '../ipfs/endpoints.ts';
import { KuboRpc } from '../ipfs/kubo-rpc.ts';
import { explainDiskFault, messageOf, UsageError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { milliseconds, type Settings } from '../support/settings.ts';
import { holdsAlready, saveCar } from './car-target.ts';
import { IpnsName, namedPins } from './ipns-name.ts';
import { KuboHost } from './kubo-host.ts';
import { type PinHost, Pins, type Sent } from './pins.ts';
import { ServiceApi } from './service-api.ts';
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
  pinName: string;
  dryRun?: boolean | undefined;
}

export const hasTargets = ({ car, kubo, ipns, pinService }: Settings): boolean =>
  Boolean(car || kubo || ipns || pinService.length > 0);

/** The places that the settings name. Making this checks their addresses, and contacts none of them. */
export class Targets {
  readonly name: IpnsName | undefined;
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
    this.name =
      this.#kubo && settings.ipns ? new IpnsName(this.#kubo, settings.ipns, stateDir, pinTimeoutMs) : undefined;
    this.#services = settings.pinService.map((address, index) => {
      // Each service has a variable of its own, so that none is sent another's token.
      const tokenName = index === 0 ? 'PINPRESS_PIN_TOKEN' : `PINPRESS_PIN_TOKEN_${index + 1}`;
      const api = new ServiceApi(parseHttpUrl(address, '--pin-service'), {
        tokenName,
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
    { dags, pinName, dryRun }: Delivery,
  ): Promise<{ report: TargetReport; series: Pins[] }> {
    const { ipns } = this.#settings;
    const series: Pins[] = [];
    await this.#attempt(report, async () => {
      for (const [index, dag] of dags.entries()) {
        const suffix = index === 0 ? '' : '-source';
        const pins = await Pins.open(host, this.#stateDir, { name: pinName + suffix, key: ipns && ipns + suffix }, dag);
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
    { dags: [{ root }], value = root.toString(), dryRun }: Delivery,
  ): Promise<void> {
    if (!isPinned) throw new Error('the name was left where it was, since the pin failed');
    const { id, moved } = dryRun
      ? await name.current().then((now) => ({ id: now.id, moved: now.value !== `/ipfs/${value}` }))
      : await name.point(value, root.toString());
    if (id) report.name = id;
    if (moved) report.status = dryRun ? 'planned' : 'published';
  }

  /** Pins, then moves the name, and only then drops older pins: at every moment the name leads to a pinned site. */
  async deliver(delivery: Delivery): Promise<TargetReport[]> {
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
    const { name } = this;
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
