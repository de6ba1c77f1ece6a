import { CID } from 'multiformats/cid';
import { Allowance } from '../archive/allowance.ts';
import { readBundle } from '../archive/bundle.ts';
import type { Reader } from '../archive/reader.ts';
import { type Root, readRoot } from '../archive/root.ts';
import { canonicalId } from '../ipfs/peer-id.ts';
import { resolvePath } from '../ipfs/unixfs-read.ts';
import { type Resolved, resolveAddress } from '../names/resolve.ts';
import { isName, type Source } from '../names/source.ts';
import { describeSkipped, MARKDOWN } from '../pack/folder.ts';
import { USERS_AT_ONCE } from '../site/load/context.ts';
import { causeOfFailure } from '../site/load/follows/guest.ts';
import type { FollowRoots } from '../site/load/follows/index.ts';
import { resolveHide, visibleIdols } from '../site/load/hide.ts';
import { mapParallel, withDeadline } from '../support/concurrency.ts';
import { messageOf, PinpressError } from '../support/errors.ts';
import { realPath } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import { CODE_KEY } from '../config/installation.ts';
import { pastLimit, strangerLimits } from '../config/limits.ts';
import { Memo } from '../storage/memo.ts';
import { milliseconds } from '../config/settings.ts';
import { type History, historyFile } from './history.ts';
import { readerFor, type Session, withHide } from './session.ts';

/** The roots that a site is built from. */
export interface Located {
  root: Root;
  /** Faults in the root itself. */
  reader: Reader;
  follows: FollowRoots;
  /** The `hide` setting, with CIDs in place of posts' URLs and slugs. */
  hide: string[];
  /** The IPNS names that stand for the archive: the owner's, and those that led to it. */
  names: string[];
  /** The folder that the archive was packed from, if any. */
  folder: string | undefined;
  /** Call once the site shows this root, and `shown` of the followed users'. */
  remember(shown: Record<string, string>): Promise<void>;
}

/** The root that a name leads to, or the one already shown if that is newer. */
async function trustedRoot(
  session: Session,
  reader: Reader,
  resolved: Resolved,
  history: History,
  user?: string,
): Promise<Root> {
  const { expectedUser } = resolved;
  for (const warning of user ? [] : resolved.warnings) session.warn(warning);
  const root = await readRoot(reader, resolved.cid);
  if (expectedUser && root.uuid && canonicalId(root.uuid) !== canonicalId(expectedUser)) {
    throw new PinpressError(
      `The name server gave ${root.cid} for ${expectedUser}, but that is the root of ${root.uuid}.`,
      "A name server's answers are not signed. Ask another, or name the root CID yourself.",
    );
  }
  const shown = history.users[canonicalId(user ?? root.uuid ?? expectedUser ?? '')];
  if (shown?.edition === undefined || root.cid === shown.root || (root.edition ?? -1) >= shown.edition) return root;
  session.warn(
    `A stale answer gave edition ${root.edition ?? 'none'} of ${user ?? root.uuid ?? expectedUser}, so edition ${shown.edition} stays.${user ? '' : " To go back, name that root's CID as the source."}`,
  );
  return readRoot(reader, shown.root);
}

async function locateFollows(
  session: Session,
  root: Root,
  bundled: Record<string, string>,
  history: History,
  next: History,
): Promise<FollowRoots> {
  const { settings, names, observer } = session;
  const idols = await visibleIdols(readerFor(session), root);
  const canAsk = Boolean(names.nameServer) || names.endpoints.length + names.routers.length > 0;
  const hasBundled = Object.keys(bundled).length > 0;
  observer.onProgress?.({ phase: 'Looking up followed users' });
  const pairs = await mapParallel(idols, USERS_AT_ONCE, async ({ id, nickname }): Promise<[string, string[]]> => {
    // A backup is a record of one moment, so its own roots stand.
    if (hasBundled) return [id, Object.hasOwn(bundled, id) ? [bundled[id] as string] : []];
    const last = Object.hasOwn(history.users, canonicalId(id)) ? history.users[canonicalId(id)]?.root : undefined;
    try {
      if (!canAsk) throw new PinpressError('there is no --name-server, --router or network source to look them up on.');
      return await withDeadline(milliseconds(settings.followTimeout), [observer.signal], async (deadline) => {
        const resolved = await resolveAddress(
          { kind: 'user', id, path: [] },
          { ...names, signal: deadline },
          history.records,
        );
        const limits = strangerLimits(settings.limits);
        const allowance = new Allowance(
          limits.followBytes,
          pastLimit('there is too much to read', 'followBytes', limits),
        );
        const reader = readerFor(session, { limits }, { deadline, optional: true, allowance });
        const { cid, edition } = await trustedRoot(
          session,
          reader,
          { ...resolved, cid: await reader.resolve(resolved.cid, resolved.path) },
          history,
          id,
        );
        Object.assign(next.records, resolved.records);
        next.users[canonicalId(id)] = { root: cid, edition };
        return [id, [...new Set([cid, last ?? cid])]];
      });
    } catch (error) {
      const cause = causeOfFailure(error, observer.signal);
      session.warn(`Followed user ${nickname || id}: ${cause}.${last ? ' Their last known root is used.' : ''}`);
      return [id, last ? [last] : []];
    }
  });
  return new Map(pairs);
}

async function startOf(session: Session, source: Source, history: History): Promise<Resolved> {
  const fixed = (cid: string): Promise<Resolved> => resolveAddress({ kind: 'cid', cid, path: [] }, session.names);
  if (source.kind === 'folder') {
    const { root, skipped } = await (await import('./pack-source.ts')).packIntoCache(session, source.file);
    for (const line of describeSkipped(
      skipped.filter(({ file, reason }) => reason !== 'hidden' || MARKDOWN.test(file)),
    ))
      session.warn(line);
    return fixed(root);
  }
  if (!('file' in source)) return resolveAddress(source, session.names, history.records);
  const [root] = session.blocks.cars[0]?.roots ?? [];
  if (!root)
    throw new PinpressError(
      `${source.file} names no root.`,
      `Give the root CID as the source, with --from ${source.file}.`,
    );
  return fixed(root.toString());
}

async function hiddenIn(session: Session, root: Root): Promise<string[]> {
  const { cache, settings, out } = session;
  if (settings.hide.length === 0) return [];
  const memo = new Memo({ cache, name: `paths:${CODE_KEY}:${fingerprint(settings.limits)}:${out}` });
  const hide = await resolveHide(readerFor(session, { memo }), root, settings.hide);
  memo.save();
  return hide;
}

/** Finds the root that `source` stands for now, and the roots of those whom its owner follows. */
export async function locate(session: Session, source: Source): Promise<Located> {
  const file = historyFile(session);
  const history = file.read();
  if (isName(source)) session.observer.onProgress?.({ phase: 'Looking up the name' });
  const resolved = await startOf(session, source, history);
  const target = await resolvePath(session.get, CID.parse(resolved.cid), resolved.path);
  const bundle = await readBundle(session.get, target);
  const cid = bundle?.root ?? target.toString();
  const chosen = isName(source)
    ? (await trustedRoot(session, readerFor(session), { ...resolved, cid }, history)).cid
    : cid;
  const reader = readerFor(session);
  const root = await readRoot(reader, chosen);

  const hide = await hiddenIn(session, root);
  const next: History = { records: resolved.records, users: {} };
  const follows = session.settings.withFollows
    ? await locateFollows(withHide(session, hide), root, bundle?.follows ?? {}, history, next)
    : new Map();
  const ownerId = canonicalId(root.uuid ?? resolved.expectedUser ?? '');
  const remember = async (shown: Record<string, string>): Promise<void> => {
    const owner = ownerId && root.edition !== undefined ? [[ownerId, { root: root.cid, edition: root.edition }]] : [];
    const wereRead = Object.entries(next.users).filter(([, user]) => Object.values(shown).includes(user.root));
    try {
      await file.update((saved) => {
        Object.assign(saved.records, next.records);
        Object.assign(saved.users, Object.fromEntries([...wereRead, ...owner]));
      });
    } catch (error) {
      if (isName(source)) throw error;
      session.warn(
        `The edition could not be noted in ${session.stateDir} (${messageOf(error)}); choose a writable folder with --state.`,
      );
    }
  };
  const folder = source.kind === 'folder' ? realPath(source.file) : undefined;
  // A folder's id is the author's to choose, and may well be the key of their site.
  const names = folder ? [] : [ownerId, ...resolved.names];
  return { root, reader, follows, hide, names, folder, remember };
}
