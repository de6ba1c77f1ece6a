import { CID } from 'multiformats/cid';
import type { Bundle } from '../archive/bundle.ts';
import { readBundle } from '../archive/bundle.ts';
import type { Root } from '../archive/root.ts';
import { readRoot } from '../archive/root.ts';
import type { BlockStore, GetBlock } from '../ipfs/block-store.ts';
import type { CarFile } from '../ipfs/car-file.ts';
import { canonicalId } from '../ipfs/peer-id.ts';
import { resolvePath } from '../ipfs/unixfs-read.ts';
import { resolveAddress } from '../names/resolve.ts';
import type { Address, Source } from '../names/source.ts';
import { isName } from '../names/source.ts';
import type { FolderReport } from '../pack/report.ts';
import { hiddenKeys, resolveHide, visibleIdols } from '../site/load/hide.ts';
import type { SiteRoots } from '../site/load/roots.ts';
import { fixedRoots } from '../site/load/roots.ts';
import { stageKey } from '../storage/cache.ts';
import { Store } from '../storage/store.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { messageOf, pinpressError } from '../support/errors.ts';
import { realPath } from '../support/files.ts';
import type { SiteHistory } from './history.ts';
import { historyFile } from './history.ts';
import { lastKnown, nameKey } from './last-known.ts';
import type { FollowServices, LocatedFollows } from './locate-follows.ts';
import { locateFollows } from './locate-follows.ts';
import { newestRoot } from './newest-root.ts';
import type { PackedSource, PackServices } from './pack-source.ts';

export interface LocateServices extends PackServices, Omit<FollowServices, 'settings' | 'warn'> {
  blocks: Pick<BlockStore, 'cars'>;
  get: GetBlock;
}

/** What a source stands for now. */
export interface Located extends SiteRoots {
  /** The IPNS names that stand for the archive: the owner's, and those that led to it. */
  names: string[];
  /** The folder that the archive was packed from, if any. */
  folder: string | undefined;
  folderReport: FolderReport | undefined;
  /** Names the file of that folder in place of the CID that it was packed to. */
  traceToSource(diagnostic: Diagnostic): Diagnostic;
  /** Call once the site shows this root, with the root that it shows of each followed user. */
  saveHistory(shown: Record<string, string>): Promise<void>;
}

async function packed(services: PackServices, folder: string): Promise<PackedSource> {
  const { packIntoCache, warnOfSkips } = await import('./pack-source.ts');
  const result = await packIntoCache(services, folder);
  warnOfSkips(services, result);
  return result;
}

function carRoot(car: CarFile | undefined, file: string): string {
  const root = car?.roots[0];
  if (!root)
    throw pinpressError(
      'not-an-archive',
      `${file} names no root.`,
      `Give the root CID as the source, with --from ${file}.`,
      { file },
    );
  return root.toString();
}

function addressOf({ blocks }: LocateServices, source: Source, packedRoot: string | undefined): Address {
  if (!('file' in source)) return source;
  return { kind: 'cid', cid: packedRoot ?? carRoot(blocks.cars[0], source.file), path: [] };
}

async function hiddenIn({ cache, settings, out, openReader }: LocateServices, root: Root): Promise<string[]> {
  if (settings.hide.length === 0) return [];
  const memo = new Store({ cache, name: stageKey('paths', [settings.limits, out]) });
  const hide = await resolveHide(openReader({ memo }), root, settings.hide);
  memo.save();
  return hide;
}

async function followsOf(
  services: LocateServices,
  { root, hide }: Pick<SiteRoots, 'root' | 'hide'>,
  bundle: Bundle | undefined,
  history: SiteHistory,
): Promise<LocatedFollows> {
  const nothingSeen = { records: {}, users: {} };
  if (!services.settings.withFollows) return { roots: new Map(), seen: nothingSeen };
  const idols = await visibleIdols(services.openReader({ hidden: hiddenKeys(hide) }), root);
  // A backup is a record of one moment, so its own roots stand.
  const bundled = fixedRoots(bundle?.follows ?? {});
  if (bundled.size === 0) return locateFollows(services, idols, history);
  return { roots: new Map(idols.map(({ id }) => [id, bundled.get(id) ?? []])), seen: nothingSeen };
}

/** Finds the root that `source` stands for now, and the roots of those whom its owner follows. */
export async function locate(services: LocateServices, source: Source): Promise<Located> {
  const { get, names, openReader, observer, stateDir, out, warn } = services;
  const file = historyFile(stateDir, out);
  const history = file.read();
  if (isName(source)) observer.onProgress?.({ phase: 'Looking up the name' });
  const fromFolder = source.kind === 'folder' ? await packed(services, source.file) : undefined;
  const address = addressOf(services, source, fromFolder?.root);
  const resolved =
    names.offline && isName(source)
      ? lastKnown(address, history)
      : await resolveAddress(address, names, history.records);
  for (const warning of [...resolved.warnings, ...resolved.recordWarnings]) warn(warning);

  const target = await resolvePath(get, CID.parse(resolved.cid), resolved.path);
  const bundle = await readBundle(get, target);
  let cid = bundle?.root ?? target.toString();
  const acceptsOlder = isName(source) && names.acceptOlderRecord;
  if (isName(source))
    cid = (await newestRoot(openReader(), { resolved: { ...resolved, cid }, history, acceptsOlder }, warn)).cid;
  const reader = openReader();
  const root = await readRoot(reader, cid);
  const hide = await hiddenIn(services, root);
  const follows = await followsOf(services, { root, hide }, bundle, history);
  const ownerId = canonicalId(root.uuid ?? resolved.expectedUser ?? '');

  // A backup holds its followed users' roots too, so it is noted whole.
  const ledTo = { root: bundle ? target.toString() : root.cid, user: resolved.expectedUser, via: resolved.names };

  const saveHistory = async (shown: Record<string, string>): Promise<void> => {
    const shownRoots = new Set(Object.values(shown));
    try {
      await file.update((saved) => {
        const { records, users } = saved;
        if (isName(source)) saved.names = { ...saved.names, [nameKey(address)]: ledTo };
        Object.assign(records, resolved.records, follows.seen.records);
        for (const [id, user] of Object.entries(follows.seen.users)) if (shownRoots.has(user.root)) users[id] = user;
        if (ownerId && (root.edition !== undefined || acceptsOlder))
          users[ownerId] = { root: root.cid, edition: root.edition };
      });
    } catch (error) {
      // Only a name can go stale, so any other source builds without its history.
      if (isName(source)) throw error;
      const message = `The edition could not be noted in ${stateDir} (${messageOf(error)}); choose a writable folder with --state.`;
      warn({ code: 'state-not-written', file: stateDir, message });
    }
  };
  const folder = source.kind === 'folder' ? realPath(source.file) : undefined;
  return {
    root,
    rootFindings: reader.findings,
    follows: follows.roots,
    hide,
    // A folder's id is the author's to choose, and may well be the key of their site.
    names: folder ? [] : [ownerId, ...resolved.names],
    folder,
    folderReport: fromFolder?.report,
    traceToSource(diagnostic) {
      const source = diagnostic.file && fromFolder?.sourceOf(diagnostic.file);
      return source ? { ...diagnostic, file: source } : diagnostic;
    },
    saveHistory,
  };
}
