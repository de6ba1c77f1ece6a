import path from 'node:path';
import { CID } from 'multiformats/cid';
import { parseKubo } from '../ipfs/endpoints.ts';
import { resolvePath } from '../ipfs/unixfs-read.ts';
import { resolveAddress } from '../names/resolve.ts';
import type { Source } from '../names/source.ts';
import { isWriting, parseSource } from '../names/source.ts';
import { refuseInsideSite } from '../render/verify/guard.ts';
import { recordedSettings, replayBuild } from '../render/verify/replay.ts';
import type { Difference, Subject } from '../render/verify/subject.ts';
import { differencesOf, siteInFolder, siteOnIpfs } from '../render/verify/subject.ts';
import type { PackServices } from '../session/pack-source.ts';
import { packIntoCache } from '../session/pack-source.ts';
import type { Session } from '../session/session.ts';
import { inSession } from '../session/session.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import { readRecord } from '../site/record.ts';
import { refuseDevFolder } from '../storage/dev-folder.ts';
import { PinpressError, UsageError } from '../support/errors.ts';

export interface VerifyReport {
  verified: boolean;
  root: string;
  /** The CID of the site as rebuilt. */
  site: string;
  files: number;
  differences: Difference[];
}

async function openSite({ get, names, blocks, settings }: Session, source: Source): Promise<Subject> {
  if (source.kind === 'folder') refuseDevFolder(source.file);
  if (source.kind === 'folder') return siteInFolder(source.file);
  const start =
    'file' in source ? { cid: String(blocks.cars[0]?.roots[0]), path: [] } : await resolveAddress(source, names);
  return siteOnIpfs(get, await resolvePath(get, CID.parse(start.cid), start.path), settings.limits);
}

/** Packs the folder that a site was built from, which puts its archive in the cache. */
async function packSourceFolder(services: PackServices, folder: string, recordedRoot: string): Promise<void> {
  const observer = { ...services.observer, onNotice: () => {} };
  const { root } = await packIntoCache({ ...services, observer, warn: () => {} }, folder);
  if (root === recordedRoot) return;
  throw new PinpressError(
    `${folder} gives the archive ${root}, and the site was built from ${recordedRoot}.`,
    'The folder or its profile settings have changed since. Build again, or give --from the folder as it was.',
  );
}

/** Rebuilds a site from its own record, and compares every byte. `site` is a folder, a CID, a name or a CAR file. */
export async function verify({ site, ...options }: Options & { site: string }): Promise<VerifyReport> {
  const setup = setUp(options);
  if (!site) throw new UsageError('verify needs a site.', 'Give its folder or its CID.');
  refuseInsideSite('theme', setup.settings.theme, site);
  refuseInsideSite('cache', setup.cache.dir, site);
  const source = parseSource(site);
  const folder = setup.settings.from.find(isWriting);
  setup.settings.from = setup.settings.from.filter((from) => from !== folder);
  // The node that a site was published to has the site, and with --with-source its archive.
  if (setup.settings.kubo && setup.settings.from.length > 0)
    setup.settings.from.push(parseKubo(setup.settings.kubo, '--kubo'));
  // A site's folder holds no archive, so with no other source that is looked for on the network.
  const needsNetwork = source.kind === 'folder' && !folder;

  return inSession(setup, needsNetwork ? undefined : source, async (session) => {
    const subject = await openSite(session, source);
    const record = readRecord(subject.record);
    const services = { ...session, settings: recordedSettings(record, session.settings) };
    const out = source.kind === 'folder' ? source.file : session.out;
    if (folder) await packSourceFolder({ ...services, out }, folder, record.root);
    const rebuilt = await session.cache.scratch((dir) => replayBuild(services, record, path.join(dir, 'site')));

    setup.observer.onProgress?.({ phase: 'Comparing' });
    const differences = subject.cid === rebuilt.site ? [] : await differencesOf(subject, rebuilt.links);
    const files = rebuilt.links.size;
    return { verified: differences.length === 0, root: record.root, site: rebuilt.site, files, differences };
  });
}
