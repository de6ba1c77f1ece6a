import envPaths from 'env-paths';
import { Misses } from '../archive/misses.ts';
import { type Policy, type ReadContext, Reader } from '../archive/reader.ts';
import { BlockStore, type GetBlock } from '../ipfs/block-store.ts';
import { type Endpoint, localKubo, parseEndpoint, parseHttpUrl, parseKubo } from '../ipfs/endpoints.ts';
import type { NameSources } from '../names/ipns.ts';
import type { Source } from '../names/source.ts';
import { hiddenKeys } from '../site/load/hide.ts';
import { Cache } from '../storage/cache.ts';
import { explainDiskFault, PinpressError, UnavailableError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { realPath } from '../support/files.ts';
import { Memo } from '../storage/memo.ts';
import { milliseconds, parseSettings, type Settings, type SettingsInput } from '../config/settings.ts';

/** The settings, and the callbacks and signal with which to follow an operation. */
export type Options = SettingsInput & Observer;

/** What an operation knows before it opens anything. */
export interface Setup {
  settings: Settings;
  observer: Observer;
  cache: Cache;
  stateDir: string;
  /** The output folder, absolute and with links followed. */
  out: string;
}

export interface Session extends Setup {
  blocks: BlockStore;
  get: GetBlock;
  names: NameSources;
  misses: Misses;
  /** Every warning given so far. */
  warnings: string[];
  warn(message: string): void;
}

export function setUp({ onProgress, onWarning, signal, ...given }: Options): Setup {
  const settings = parseSettings(given);
  const folders = envPaths('pinpress', { suffix: '' });
  const observer = { onProgress, onWarning, signal } as Observer;
  return {
    settings,
    observer,
    cache: new Cache(settings.cache ?? folders.cache),
    stateDir: settings.state ?? folders.data,
    out: realPath(settings.out),
  };
}

/** With no `--from`, a file is its own source, and anything else comes from the gateway in its URL or from Kubo. */
function endpointsFor({ from, kubo }: Settings, source: Source | undefined): Endpoint[] {
  const named = from.map(parseEndpoint);
  if (source && 'file' in source)
    return source.kind === 'car' ? [{ kind: 'car', address: source.file }, ...named] : named;
  if (named.length > 0) return named;
  return [
    source?.gateway
      ? { kind: 'gateway', address: source.gateway }
      : { kind: 'kubo', address: kubo ? parseKubo(kubo, '--kubo') : localKubo() },
  ];
}

export function withHide(session: Session, hide: string[]): Session {
  return { ...session, settings: { ...session.settings, hide } };
}

export function readerFor(session: Session, context: Partial<ReadContext> = {}, policy: Policy = {}): Reader {
  const { blocks, settings, misses, observer } = session;
  return new Reader(
    {
      blocks,
      misses,
      limits: settings.limits,
      memo: new Memo(),
      withheld: new Map(),
      hidden: hiddenKeys(settings.hide),
      signal: observer.signal,
      ...context,
    },
    policy,
  );
}

function explain(error: unknown, { from }: Settings, endpoints: Endpoint[]): unknown {
  if (!(error instanceof UnavailableError)) return explainDiskFault(error);
  const problems = [{ cid: error.cid, kind: 'unavailable' as const, message: error.message }];
  const triedKuboUnasked = from.length === 0 && endpoints[0]?.kind === 'kubo';
  const remedy =
    'Start Kubo (ipfs daemon), or name a source with --from: a CAR file, a gateway URL, or the RPC address of Kubo.';
  return new PinpressError(`${error.message}.`, triedKuboUnasked ? remedy : error.remedy, problems);
}

/** Opens the sources for `work`, and afterwards closes them and prunes the cache. */
export async function inSession<T>(
  setup: Setup,
  source: Source | undefined,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { settings, cache, observer } = setup;
  const { signal } = observer;
  const endpoints = endpointsFor(settings, source);
  const timeoutMs = milliseconds(settings.timeout);
  const names: NameSources = {
    ...{ timeoutMs, signal },
    endpoints: endpoints.filter(({ kind }) => kind !== 'car'),
    routers: settings.router.map((address) => parseHttpUrl(address, '--router')),
    nameServer: settings.nameServer && parseHttpUrl(settings.nameServer, '--name-server'),
  };
  const warnings: string[] = [];
  const warn = (message: string): void => {
    warnings.push(message);
    observer.onWarning?.(message);
  };
  let blocks: BlockStore | undefined;
  try {
    const store = await BlockStore.open(endpoints, cache, settings.limits, {
      concurrency: settings.concurrency,
      retries: settings.retries,
      timeoutMs,
    });
    blocks = store;
    const get: GetBlock = (cid) => store.get(cid, { signal });
    return await work({ ...setup, blocks, get, names, warnings, warn, misses: new Misses(cache, store.networkKey) });
  } catch (error) {
    signal?.throwIfAborted();
    throw explain(error, settings, endpoints);
  } finally {
    blocks?.close();
    try {
      cache.prune(settings.cacheMegabytes * 1e6);
    } catch {
      // A cache that cannot be written has already failed the work above, with a better message.
    }
  }
}
