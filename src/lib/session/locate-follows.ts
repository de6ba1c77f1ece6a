import type { Idol } from '../archive/lists.ts';
import type { OpenReader } from '../archive/reader.ts';
import type { Root } from '../archive/root.ts';
import { strangerLimits } from '../config/limits.ts';
import type { Settings } from '../config/settings.ts';
import { milliseconds } from '../config/settings.ts';
import { canonicalId } from '../ipfs/peer-id.ts';
import type { NameSources } from '../names/name-sources.ts';
import { canAskIpns } from '../names/name-sources.ts';
import type { Records } from '../names/records.ts';
import { resolveAddress } from '../names/resolve.ts';
import type { Address } from '../names/source.ts';
import { USERS_AT_ONCE } from '../site/load/context.ts';
import { causeOfFailure, marksAllowance } from '../site/load/follows/guest.ts';
import type { FollowRoots } from '../site/load/roots.ts';
import { mapParallel, withDeadline } from '../support/concurrency.ts';
import type { Warn } from '../support/diagnostics.ts';
import { pinpressError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import type { SiteHistory } from './history.ts';
import { newestRoot } from './newest-root.ts';

export interface FollowServices {
  settings: Pick<Settings, 'followTimeout' | 'limits'>;
  observer: Observer;
  names: NameSources;
  openReader: OpenReader;
  warn: Warn;
}

export interface LocatedFollows {
  roots: FollowRoots;
  /** The records and editions that were seen, to be saved for those users whom the site then shows. */
  seen: SiteHistory;
}

function lookUp(services: FollowServices, id: string, history: SiteHistory): Promise<{ root: Root; records: Records }> {
  const { settings, names, observer, openReader, warn } = services;
  if (names.offline) throw pinpressError('needs-network', 'not looked up, because of --offline.');
  const canAsk = Boolean(names.nameServer) || canAskIpns(names);
  if (!canAsk)
    throw pinpressError('needs-network', 'there is no --name-server, --router or network source to look them up on.');

  return withDeadline(milliseconds(settings.followTimeout), [observer.signal], async (deadline) => {
    const address: Address = { kind: 'user', id, path: [] };
    const resolved = await resolveAddress(address, { ...names, signal: deadline }, history.records);
    for (const { code, message } of resolved.recordWarnings) warn({ code, message: `Followed user ${message}` });
    const limits = strangerLimits(settings.limits);
    const reader = openReader({ limits }, { deadline, optional: true, allowance: marksAllowance(limits) });
    const cid = await reader.resolve(resolved.cid, resolved.path);
    const lookup = { resolved: { ...resolved, cid }, history, acceptsOlder: names.acceptOlderRecord, followedId: id };
    const root = await newestRoot(reader, lookup, warn);
    return { root, records: resolved.records };
  });
}

/** Finds each followed user's current root. One who cannot be found costs a warning, and keeps their last known root. */
export async function locateFollows(
  services: FollowServices,
  idols: Idol[],
  history: SiteHistory,
): Promise<LocatedFollows> {
  const { observer, warn } = services;
  const seen: SiteHistory = { records: {}, users: {} };
  const lastRoots = new Map(Object.entries(history.users).map(([id, { root }]) => [id, root]));

  const rootsOf = async ({ id, nickname }: Idol): Promise<string[]> => {
    const lastRoot = lastRoots.get(canonicalId(id));
    try {
      const { root, records } = await lookUp(services, id, history);
      Object.assign(seen.records, records);
      seen.users[canonicalId(id)] = { root: root.cid, edition: root.edition };
      return lastRoot && lastRoot !== root.cid ? [root.cid, lastRoot] : [root.cid];
    } catch (error) {
      const cause = causeOfFailure(error, observer.signal);
      const message = `Followed user ${nickname || id}: ${cause}.${lastRoot ? ' Their last known root is used.' : ''}`;
      warn({ code: 'followed-user-not-found', message });
      return lastRoot ? [lastRoot] : [];
    }
  };

  observer.onProgress?.({ phase: 'Looking up followed users' });
  const pairs = await mapParallel(idols, USERS_AT_ONCE, async (idol) => [idol.id, await rootsOf(idol)] as const);
  return { roots: new Map(pairs), seen };
}
