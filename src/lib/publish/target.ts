import type { CID } from 'multiformats/cid';
import type { Settings, TargetSettings } from '../config/settings.ts';
import type { Dag } from '../ipfs/dag.ts';
import { parseHttpUrl } from '../ipfs/endpoints.ts';
import { tokenNameFor } from '../net/credentials.ts';
import type { Access, Patience } from '../net/http-client.ts';
import type { Cache } from '../storage/cache.ts';
import type { Code, Warn } from '../support/diagnostics.ts';
import type { Observer } from '../support/events.ts';
import type { Pins, Sent } from './pins/ledger.ts';

type KebabCase<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? '' : '-'}${Lowercase<First>}${KebabCase<Rest>}`
  : Name;

/** What became of one place that was published to. */
export interface TargetReport {
  /** Its flag, without the dashes before it. */
  kind: KebabCase<keyof TargetSettings>;
  /** The file, URL or key, as given. */
  target: string;
  /** `planned` is what a dry run says of a target that would change. */
  status: 'published' | 'unchanged' | 'planned' | 'failed';
  error?: string;
  /** The kind of cause, beside `error`. */
  code?: Code;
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
  /** The CIDs that the names led to before this delivery, where the network was asked. */
  namedBefore?: string[];
  dryRun?: boolean | undefined;
}

/** A target that content is sent to. */
export interface Host {
  /** Names move only once one such host has succeeded. */
  backsNames?: boolean;
  /** It fetches the content itself, which may take long, so names wait for it only if they must. */
  fetchesContent?: boolean;
  /** Fills in `report` as it goes, and gives the series whose older pins may be dropped afterwards. */
  send(delivery: Delivery, report: TargetReport): Promise<Pins[]>;
}

/** A target that stays the same while the content changes. */
export interface Name {
  /** Points the name at the delivery, reads it back, and fills in `report`. */
  move(delivery: Delivery, report: TargetReport): Promise<void>;
  /** Renews its record if that is due. */
  keepAlive?(): Promise<void>;
  /** The CID that it leads to now, for a run that may have lost the list of its pins. */
  currentPin?(): Promise<string | undefined>;
  close?(): Promise<void>;
}

export interface TargetContext {
  settings: Settings;
  stateDir: string;
  cache: Cache;
  observer: Observer;
  warn: Warn;
  /** For one request. */
  patience: Patience & { timeoutMs: number };
  pinTimeoutMs: number;
}

interface Declaration {
  /** Holds the address of one target, or a list of them. */
  setting: keyof TargetSettings;
  flag: { name: TargetReport['kind']; value: string; repeatable?: true; help: string };
  /** Starts its line in a command's summary. */
  label: string;
  needsNetwork: boolean;
  /** The environment variable of the token that it needs. */
  token?: string;
  /** What to do when nothing is listening at its address. */
  advice?: string | undefined;
  /** Throws if an address is not fit to be written to the settings file. */
  check?(address: string): unknown;
}

export interface HostKind extends Declaration {
  role: 'file' | 'pins';
  /** Contacts nobody. */
  open(address: string, context: TargetContext): Host;
}

export interface NameKind extends Declaration {
  role: 'name';
  /** Contacts nobody. */
  open(address: string, context: TargetContext): Name;
  /**
   * The pins that its names lead or may lead to, including names that this run does not publish. Those at the addresses
   * in `except` do not count. Throws when in doubt.
   */
  namedPins(context: TargetContext, except: string[]): Promise<string[]>;
}

/** All that the rest of pinpress knows of one kind of target. */
export type TargetKind = HostKind | NameKind;

export const addressesOf = ({ setting }: TargetKind, settings: TargetSettings): string[] =>
  [settings[setting] || []].flat();

/** The URL of a target whose kind has a token, and how to reach it. */
export function serverAt(address: string, kind: TargetKind, context: TargetContext): { url: string; access: Access } {
  const { flag, token = '' } = kind;
  const url = parseHttpUrl(address, `--${flag.name}`, token);
  const secretName = tokenNameFor(token, url, addressesOf(kind, context.settings).length);
  return { url, access: { ...context.patience, secretName } };
}

export function markChanged(report: TargetReport, { dryRun }: Delivery): void {
  report.status = dryRun ? 'planned' : 'published';
}
