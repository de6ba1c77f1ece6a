import type { Reader } from '../archive/reader.ts';
import type { Root } from '../archive/root.ts';
import { readRoot } from '../archive/root.ts';
import { canonicalId } from '../ipfs/peer-id.ts';
import type { Resolved } from '../names/resolve.ts';
import type { Warn } from '../support/diagnostics.ts';
import { pinpressError } from '../support/errors.ts';
import type { SiteHistory } from './history.ts';

/** Who a name is looked up for, and what was last shown of everyone. */
export interface Lookup {
  resolved: Resolved;
  history: SiteHistory;
  /** Take the root that the name leads to, even if it is an earlier edition. */
  acceptsOlder: boolean;
  /** Set for a followed user. */
  followedId?: string;
}

function refuseOtherUser({ cid, uuid }: Root, expectedUser: string | undefined): void {
  if (!expectedUser || !uuid || canonicalId(uuid) === canonicalId(expectedUser)) return;
  throw pinpressError(
    'other-user',
    `The name server gave ${cid} for ${expectedUser}, but that is the root of ${uuid}.`,
    "A name server's answers are not signed. Ask another, or name the root CID yourself.",
    { file: cid },
  );
}

/** The root that a name leads to, or the one already shown if that is a later edition. */
export async function newestRoot(
  reader: Reader,
  { resolved, history, acceptsOlder, followedId }: Lookup,
  warn: Warn,
): Promise<Root> {
  const root = await readRoot(reader, resolved.cid);
  refuseOtherUser(root, resolved.expectedUser);

  const user = followedId ?? root.uuid ?? resolved.expectedUser;
  const shown = history.users[canonicalId(user ?? '')];
  const isStale = shown?.edition !== undefined && root.cid !== shown.root && (root.edition ?? -1) < shown.edition;
  if (!isStale) return root;
  const found = `edition ${root.edition ?? 'none'} of ${user}`;
  const message = acceptsOlder
    ? `The name gave ${found}, which is accepted in place of edition ${shown.edition}.`
    : `A stale answer gave ${found}, so edition ${shown.edition} stays. To take it, run once with --accept-older-record.`;
  warn({ code: 'older-edition', file: root.cid, message });
  return acceptsOlder ? root : readRoot(reader, shown.root);
}
