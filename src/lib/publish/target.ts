import type { CID } from 'multiformats/cid';
import type { Settings } from '../config/settings.ts';
import type { Dag } from '../ipfs/dag.ts';
import type { Cache } from '../storage/cache.ts';
import type { Observer } from '../support/events.ts';
import type { KuboHost } from './hosts/kubo/index.ts';
import type { Pins, Sent } from './pins/ledger.ts';

/** What became of one place that was published to. */
export interface TargetReport {
  kind: 'car' | 'kubo' | 'upload' | 'ipns' | 'pin-service';
  /** The file, URL or key, as given. */
  target: string;
  /** `planned` is what a dry run says of a target that would change. */
  status: 'published' | 'unchanged' | 'planned' | 'failed';
  error?: string;
  /** The blocks that were sent. */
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
  /** The CID that the name led to before this delivery, where the network was asked. */
  namedBefore?: string | undefined;
  dryRun?: boolean | undefined;
}

/** One place that content is sent to. */
export interface Target {
  kind: TargetReport['kind'];
  /** The file or URL, as given. */
  address: string;
  /** The name moves only once one such target has succeeded. */
  backsName?: boolean;
  /** It fetches the content itself, which may take long, so the name waits for it only if it must. */
  fetchesContent?: boolean;
  /** Fills in `report` as it goes, and gives the series whose older pins may be dropped afterwards. */
  send(delivery: Delivery, report: TargetReport): Promise<Pins[]>;
}

/** A name that stays the same while the content changes. */
export interface NameTarget {
  /** The key, as given. */
  key: string;
  /** Points the name at the delivery, reads it back, and fills in `report`. */
  move(delivery: Delivery, report: TargetReport): Promise<void>;
  /** Signs the record again if that is due. */
  keepAlive(): Promise<void>;
  /** The CID that the name leads to now, for a run that may have lost the list of its pins. */
  currentPin(): Promise<string | undefined>;
  /** Closes any connections. */
  close(): Promise<void>;
}

export interface TargetContext {
  settings: Settings;
  stateDir: string;
  cache: Cache;
  observer: Observer;
  signal: AbortSignal | undefined;
  warn(message: string): void;
  /** The node that `--kubo` names, which also serves pinning services and holds the name's key. */
  node: KuboHost | undefined;
}

/** Makes the targets of one kind that the settings name, and contacts none of them. */
export type TargetKind = (context: TargetContext) => Target[];

export function markChanged(report: TargetReport, { dryRun }: Delivery): void {
  report.status = dryRun ? 'planned' : 'published';
}
