import { Misses } from '../archive/misses.ts';
import type { OpenReader } from '../archive/reader.ts';
import { Reader } from '../archive/reader.ts';
import { milliseconds } from '../config/settings.ts';
import type { GetBlock } from '../ipfs/block-store.ts';
import { BlockStore } from '../ipfs/block-store.ts';
import { Network } from '../ipfs/network.ts';
import type { NameSources } from '../names/name-sources.ts';
import type { Source } from '../names/source.ts';
import { parseSource } from '../names/source.ts';
import type { Cache } from '../storage/cache.ts';
import { withLock } from '../storage/lock.ts';
import { Store } from '../storage/store.ts';
import type { Diagnostic, Warn } from '../support/diagnostics.ts';
import { explainFailure } from './explain-failure.ts';
import { reachOf } from './network.ts';
import type { Setup } from './setup.ts';

/** What one run has open. Each stage names, in an interface of its own, the parts of this that it uses. */
export interface Session extends Setup {
  blocks: BlockStore;
  get: GetBlock;
  openReader: OpenReader;
  names: NameSources;
  misses: Misses;
  /** Every warning given so far. */
  warnings: string[];
  /** Those, and every file that was skipped. */
  diagnostics: Diagnostic[];
  warn: Warn;
  /** Shows `summary`, and records the warnings that it stands for. */
  warnOfAll(summary: string, warnings: Diagnostic[]): void;
}

function sessionOver(setup: Setup, blocks: BlockStore, names: NameSources): Session {
  const { settings, cache, observer } = setup;
  const { signal } = observer;
  const misses = new Misses(cache, blocks.networkKey);
  const warnings: string[] = [];
  const openReader: OpenReader = (context, policy, findings) => {
    const unshared = { memo: new Store(), knownUnavailable: new Map(), hidden: new Set<string>() };
    return new Reader({ blocks, misses, signal, limits: settings.limits, ...unshared, ...context }, policy, findings);
  };
  const diagnostics: Diagnostic[] = [];
  const warnOfAll: Session['warnOfAll'] = (summary, all) => {
    for (const warning of all) {
      warnings.push(warning.message);
      diagnostics.push(warning);
    }
    observer.onWarning?.(summary);
  };
  const warn: Warn = (warning) => warnOfAll(warning.message, [warning]);
  const get: GetBlock = (cid) => blocks.get(cid, { signal });
  return { ...setup, blocks, names, misses, warnings, diagnostics, warn, warnOfAll, openReader, get };
}

function pruneCache(cache: Cache, megabytes: number): void {
  try {
    cache.prune(megabytes * 1e6);
  } catch {
    // A cache that cannot be written has already failed the work, with a better message.
  }
}

/** Opens the sources for `work`, and afterwards closes them and prunes the cache. */
export async function inSession<T>(
  setup: Setup,
  source: Source | undefined,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { settings, cache } = setup;
  const { limits, concurrency, retries, offline, acceptOlderRecord } = settings;
  const { endpoints, plan, nameServer } = reachOf(settings, source);
  const network = new Network(plan, setup.observer, retries);
  const observer = { ...setup.observer, onProgress: network.activity.report };
  const { signal } = observer;
  const timeoutMs = milliseconds(settings.timeout);
  const remotes = endpoints.filter(({ kind }) => kind !== 'car');
  const names = { endpoints: remotes, network, nameServer, offline, acceptOlderRecord, timeoutMs, retries, signal };
  let blocks: BlockStore | undefined;
  try {
    blocks = await BlockStore.open(endpoints, cache, limits, network, { concurrency, retries, timeoutMs });
    return await work(sessionOver({ ...setup, observer }, blocks, names));
  } catch (error) {
    signal?.throwIfAborted();
    const refused = blocks?.isNothingListening && !network.canDiscover ? remotes.map(({ address }) => address) : [];
    const isFromFile = source !== undefined && 'file' in source;
    throw explainFailure(error, { nameServer: isFromFile ? undefined : nameServer, refused, offline, network });
  } finally {
    blocks?.close();
    await network.close();
    pruneCache(cache, settings.cacheMegabytes);
  }
}

/** Opens the source that the settings name, and keeps other runs out of the output folder until `work` is done. */
export function withOutput<T>(setup: Setup, work: (session: Session, source: Source) => Promise<T>): Promise<T> {
  const source = parseSource(setup.settings.source);
  const { signal, onProgress } = setup.observer;
  const onWait = (): void => onProgress?.({ phase: `Waiting for another run that is writing ${setup.settings.out}` });
  return withLock(setup.out, () => inSession(setup, source, (session) => work(session, source)), { onWait, signal });
}
