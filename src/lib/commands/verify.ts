import { CID } from 'multiformats/cid';
import { parseKubo } from '../ipfs/endpoints.ts';
import { resolvePath } from '../ipfs/unixfs-read.ts';
import { resolveAddress } from '../names/resolve.ts';
import type { Source } from '../names/source.ts';
import { isWriting, parseAddress, parseSource } from '../names/source.ts';
import { type Comparison, compareSites } from '../render/verify/compare.ts';
import { refuseInsideSite } from '../render/verify/guard.ts';
import { LINE_ENDS_REMEDY, LineEnds } from '../render/verify/line-ends.ts';
import { recordedSettings, replayBuild } from '../render/verify/replay.ts';
import type { Subject } from '../render/verify/subject.ts';
import { siteInFolder, siteOnIpfs } from '../render/verify/subject.ts';
import { type Verdict, verdictOn } from '../render/verify/verdict.ts';
import type { PackServices } from '../session/pack-source.ts';
import { packAfresh } from '../session/pack-source.ts';
import type { Session } from '../session/session.ts';
import { inSession } from '../session/session.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import { readRecord } from '../site/record.ts';
import { refuseDevFolder } from '../storage/dev-folder.ts';
import { pinpressError, usageError } from '../support/errors.ts';
import { counted } from '../support/text.ts';

export interface VerifyReport extends Verdict, Comparison {
  /** True where `outcome` is `verified`. */
  verified: boolean;
  root: string;
  /** The CID of the site as rebuilt. */
  site: string;
  files: number;
}

/** A web address that is not a gateway's stands for its domain's DNSLink record. */
function parseSite(site: string): Source {
  if (!/^https?:\/\//i.test(site) || parseAddress(site)) return parseSource(site);
  const url = URL.parse(site);
  const domain = url && parseAddress(`/ipns/${url.hostname}${url.pathname}`);
  if (domain) return domain;
  throw usageError(
    'bad-usage',
    'That address has neither a domain, whose DNSLink record could name the site, nor a CID.',
    "verify downloads nothing from a web server. Give the site's folder or its CID.",
  );
}

async function openSite({ get, names, blocks, settings }: Session, source: Source): Promise<Subject> {
  if (source.kind === 'folder') refuseDevFolder(source.file);
  if (source.kind === 'folder') return siteInFolder(source.file);
  const start =
    'file' in source ? { cid: String(blocks.cars[0]?.roots[0]), path: [] } : await resolveAddress(source, names);
  return siteOnIpfs(get, await resolvePath(get, CID.parse(start.cid), start.path), settings.limits);
}

/** Packs the folder that a site was built from, which puts its archive in the cache. */
async function packSourceFolder(
  loud: PackServices,
  folder: string,
  site: Subject,
  recordedRoot: string,
): Promise<void> {
  const services = { ...loud, observer: { ...loud.observer, onNotice: () => {} }, warn: () => {}, warnOfAll: () => {} };
  const { root } = await packAfresh(services, folder);
  if (root === recordedRoot) return;
  await services.cache.scratch(async (scratch) => {
    const lineEnds = new LineEnds((await site.files()).keys(), scratch);
    if ((await packAfresh(services, folder, lineEnds.restore)).root !== recordedRoot) return;
    const [example, ...others] = lineEnds.changed;
    const files = others.length > 0 ? `${example} and ${counted(others.length, 'other file')}` : example;
    throw pinpressError(
      'line-ends-changed',
      `${folder} differs from the site's source only in the line ends of ${files}.`,
      LINE_ENDS_REMEDY,
      { file: folder },
    );
  });
  throw pinpressError(
    'other-source',
    `${folder} gives the archive ${root}, and the site was built from ${recordedRoot}.`,
    'The folder or its profile settings have changed since. Build again, or give --from the folder as it was.',
    { file: folder },
  );
}

/** Rebuilds a site from its own record, and compares every byte. `site` is a folder, a CID, a name, a URL or a CAR file. */
export async function verify({ site, ...options }: Options & { site: string }): Promise<VerifyReport> {
  const setup = setUp(options);
  if (!site) throw usageError('bad-usage', 'verify needs a site.', 'Give its folder or its CID.');
  refuseInsideSite('theme', setup.settings.theme, site);
  refuseInsideSite('cache', setup.cache.dir, site);
  const source = parseSite(site);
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
    if (folder) await packSourceFolder({ ...services, out }, folder, subject, record.root);

    return session.cache.scratch(async (scratch) => {
      const rebuilt = await replayBuild(services, record, scratch);
      setup.observer.onProgress?.({ phase: 'Comparing' });
      const comparison: Comparison =
        subject.cid === rebuilt.site
          ? { differences: [], ignored: [] }
          : await compareSites(await subject.files(), rebuilt);
      const verdict = verdictOn(comparison.differences, record);
      const verified = verdict.outcome === 'verified';
      return { verified, ...verdict, root: record.root, site: rebuilt.site, files: rebuilt.links.size, ...comparison };
    });
  });
}
