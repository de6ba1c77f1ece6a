import { Misses } from '../archive/misses.ts';
import type { OpenReader } from '../archive/reader.ts';
import { Reader } from '../archive/reader.ts';
import type { GetBlock } from '../ipfs/block-store.ts';
import { BlockStore } from '../ipfs/block-store.ts';
import type { Endpoint } from '../ipfs/sources/index.ts';
import type { NameSources } from '../names/ipns.ts';
import type { Source } from '../names/source.ts';
import { parseSource } from '../names/source.ts';
import type { Cache } from '../storage/cache.ts';
import { withLock } from '../storage/lock.ts';
import { Memo } from '../storage/memo.ts';
import { explainDiskFault, PinpressError, type Problem, UnavailableError } from '../support/errors.ts';
import { NothingListeningError } from '../support/http.ts';
import { endpointsFor, nameSourcesFor } from './network.ts';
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
  warn(message: string): void;
}

function sessionOver(setup: Setup, blocks: BlockStore, names: NameSources): Session {
  const { settings, cache, observer } = setup;
  const { signal } = observer;
  const misses = new Misses(cache, blocks.networkKey);
  const warnings: string[] = [];
  const openReader: OpenReader = (context, policy, diagnostics) => {
    const unshared = { memo: new Memo(), knownUnavailable: new Map(), hidden: new Set<string>() };
    return new Reader(
      { blocks, misses, signal, limits: settings.limits, ...unshared, ...context },
      policy,
      diagnostics,
    );
  };
  const warn = (message: string): void => {
    warnings.push(message);
    observer.onWarning?.(message);
  };
  return { ...setup, blocks, names, misses, warnings, warn, openReader, get: (cid) => blocks.get(cid, { signal }) };
}

function problemsOf(error: unknown): Problem[] {
  if (error instanceof UnavailableError) return [{ cid: error.cid, kind: 'unavailable', message: error.message }];
  return error instanceof PinpressError ? error.problems : [];
}

function explainFailure(
  error: unknown,
  from: string[],
  endpoints: Endpoint[],
  blocks: BlockStore | undefined,
): unknown {
  const problems = problemsOf(error);
  if (blocks?.isNothingListening && problems.some(({ kind }) => kind === 'unavailable')) {
    const addresses = endpoints.map(({ address }) => address);
    // The block that happened to be asked for first says nothing about the cause.
    return new NothingListeningError(addresses, error instanceof UnavailableError ? [] : problems);
  }
  if (!(error instanceof UnavailableError)) return explainDiskFault(error);
  const triedKuboUnasked = from.length === 0 && endpoints[0]?.kind === 'kubo';
  const remedy =
    'Start Kubo (ipfs daemon), or name a source with --from: a CAR file, a gateway URL, or the RPC address of Kubo.';
  return new PinpressError(`${error.message}.`, triedKuboUnasked ? remedy : error.remedy, problems);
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
  const { settings, cache, observer } = setup;
  const { limits, concurrency, retries } = settings;
  const endpoints = endpointsFor(settings, source);
  const names = nameSourcesFor(settings, endpoints, observer.signal);
  let blocks: BlockStore | undefined;
  try {
    blocks = await BlockStore.open(endpoints, cache, limits, { concurrency, retries, timeoutMs: names.timeoutMs });
    return await work(sessionOver(setup, blocks, names));
  } catch (error) {
    observer.signal?.throwIfAborted();
    throw explainFailure(error, settings.from, endpoints, blocks);
  } finally {
    blocks?.close();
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
