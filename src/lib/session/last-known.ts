import { canonicalId } from '../ipfs/peer-id.ts';
import type { Resolved } from '../names/resolve.ts';
import { type Address, parseAddress, spell } from '../names/source.ts';
import { pinpressError } from '../support/errors.ts';
import type { SiteHistory } from './history.ts';

/** One key for every spelling of a name and its path. */
export function nameKey(address: Address): string {
  return ['id' in address ? canonicalId(address.id) : spell(address), ...address.path].join('/');
}

/** What the guards against stale answers know of an id. A history from 0.1.0 has nothing else. */
function fromGuards(address: Address, { records, users }: SiteHistory): Pick<Resolved, 'cid' | 'path'> | undefined {
  if (!('id' in address)) return undefined;
  const id = canonicalId(address.id);
  const shown = address.path.length === 0 ? users[id] : undefined;
  if (shown) return { cid: shown.root, path: [] };
  const target = parseAddress(records[id]?.value ?? '');
  return target?.kind === 'cid' ? { cid: target.cid, path: [...target.path, ...address.path] } : undefined;
}

/** Where a name led when this output folder was last built from it. Asks nobody. */
export function lastKnown(address: Address, history: SiteHistory): Resolved {
  const noted = history.names?.[nameKey(address)];
  const target = noted ? { cid: noted.root, path: [] } : fromGuards(address, history);
  if (!target)
    throw pinpressError(
      'needs-network',
      `${spell(address)} cannot be looked up with --offline, and this output folder was never built from it.`,
      'Build once without --offline, or give the root CID or a CAR file as the source.',
    );
  return {
    ...target,
    expectedUser: noted?.user,
    names: noted?.via ?? ('id' in address ? [canonicalId(address.id)] : []),
    records: {},
    warnings: [
      {
        code: 'last-known-root',
        message: `With --offline, ${spell(address)} is not looked up: its last known root is used.`,
      },
    ],
    recordWarnings: [],
  };
}
