import fs from 'node:fs';
import path from 'node:path';
import { CID } from 'multiformats/cid';
import { readRoot } from '../archive/root.ts';
import { collect, listTree, resolvePath, streamFile } from '../ipfs/unixfs-read.ts';
import { type Content, importFile, type Link } from '../ipfs/unixfs-write.ts';
import { resolveAddress } from '../names/resolve.ts';
import { parseSource, type Source } from '../names/source.ts';
import { Output } from '../render/output/output.ts';
import { findTheme, type ThemeSource } from '../render/theme/load.ts';
import type { Loaded } from '../site/load/index.ts';
import { MAX_RECORD_BYTES, RECORD_FILE, readRecord, type SiteRecord } from '../site/record.ts';
import { mapParallel } from '../support/concurrency.ts';
import { PinpressError, UsageError } from '../support/errors.ts';
import { listFiles } from '../support/files.ts';
import type { Limits } from '../config/limits.ts';
import { type Settings, siteSettingsSchema } from '../config/settings.ts';
import { compareText, counted } from '../support/text.ts';
import { renderSite } from '../render/render-site.ts';
import { inSession, type Options, readerFor, type Session, setUp } from '../session/session.ts';
import { refuseInsideSite } from '../render/verify/guard.ts';

export interface VerifyReport {
  verified: boolean;
  root: string;
  /** The CID of the site as rebuilt. */
  site: string;
  files: number;
  differences: { path: string; kind: 'changed' | 'missing' | 'extra' }[];
}

/** A site to check, in a folder or on IPFS. */
interface Subject {
  cid?: string;
  record: Uint8Array;
  /** Each file's bytes, and its CID where that is known without them. */
  files(): Promise<Map<string, { cid?: string; content(): Content }>>;
}

function inFolder(dir: string): Subject {
  const record = path.join(dir, RECORD_FILE);
  const stat = fs.lstatSync(record, { throwIfNoEntry: false });
  if (!stat?.isFile() || stat.size > MAX_RECORD_BYTES)
    throw new PinpressError(
      `${dir} has no ${RECORD_FILE}, so it is not a pinpress site.`,
      'Give the folder that a build wrote.',
    );
  // A link could lead anywhere on this machine, so it is never followed; it counts as an empty file.
  const content = (file: string) => (): Content =>
    fs.lstatSync(file).isFile() ? fs.createReadStream(file) : new Uint8Array();
  return {
    record: fs.readFileSync(record),
    files: async () => new Map(listFiles(dir).map((file) => [file, { content: content(path.join(dir, file)) }])),
  };
}

async function onIpfs({ get, names, blocks, settings }: Session, source: Source): Promise<Subject> {
  const start =
    'file' in source ? { cid: String(blocks.cars[0]?.roots[0]), path: [] } : await resolveAddress(source, names);
  const root = await resolvePath(get, CID.parse(start.cid), start.path);
  const read = (file: CID): AsyncGenerator<Uint8Array> => streamFile(get, file, settings.limits, 'attachmentBytes');
  const record = await collect(
    streamFile(get, await resolvePath(get, root, [RECORD_FILE]), settings.limits, 'jsonBytes'),
  );
  const files: Subject['files'] = async () =>
    new Map(
      [...(await listTree(get, root, settings.limits))].map(([file, cid]) => [
        file,
        { cid: cid.toString(), content: () => read(cid) },
      ]),
    );
  return { cid: root.toString(), record, files };
}

/** Only settings that shape the bytes are taken from the site, and its limits may not loosen ours. */
function settingsFor(record: SiteRecord, own: Settings): Settings {
  const recorded = siteSettingsSchema.safeParse(record.settings).data;
  if (!recorded)
    throw new PinpressError(
      `The settings in the site's ${RECORD_FILE} are not valid.`,
      'The site was changed after it was built.',
    );
  const raised = (Object.keys(own.limits) as (keyof Limits)[]).find((name) => recorded.limits[name] > own.limits[name]);
  if (raised)
    throw new PinpressError(
      `The site was built with limits.${raised} raised to ${recorded.limits[raised]}.`,
      'If you accept that, raise it as far in your own pinpress.config.json.',
    );
  return {
    ...own,
    title: undefined,
    description: undefined,
    siteUrl: undefined,
    accent: undefined,
    ...recorded,
    allowMissing: true,
  };
}

function themeFor(record: SiteRecord, { settings, cache, observer }: Session): ThemeSource {
  const theme = findTheme(record.theme ? settings.theme : undefined, cache, observer);
  if (theme.hash === record.theme) return theme;
  throw new PinpressError(
    `The site was built with another theme (its hash is ${record.theme}${theme.hash ? `, and that of ${settings.theme} is ${theme.hash}` : ''}).`,
    'Get that theme from the author, read it, since a theme is code, and pass it with --theme.',
  );
}

async function rebuild(
  session: Session,
  record: SiteRecord,
  dir: string,
): Promise<{ site: string; links: Map<string, Link> }> {
  const theme = themeFor(record, session);
  const reader = readerFor(session);
  const root = await readRoot(reader, record.root);
  const accept = ({ missing }: Loaded): void => {
    const recorded = new Set([record, ...Object.values(record.followGaps)].flatMap(({ unavailable }) => unavailable));
    const problems = [...new Set(missing)]
      .filter((cid) => !recorded.has(cid))
      .map((cid) => ({ cid, kind: 'unavailable' as const, message: 'The site shows this, and no source has it' }));
    if (problems.length > 0)
      throw new PinpressError(
        `The site cannot be checked: ${counted(problems.length, 'item')} of its archive could not be fetched.`,
        'Add a source that has the content with --from.',
        problems,
      );
  };
  const follows = new Map(Object.entries(record.follows).map(([id, cid]) => [id, [cid]]));
  const output = new Output<string>(dir, session.cache);
  await renderSite(session, output, {
    root,
    follows,
    notes: reader.notes,
    theme: await theme.load(),
    themeHash: theme.hash,
    replay: record,
    afresh: true,
    accept,
    lap: () => {},
  });
  return { site: await output.commit((site) => site), links: output.links() };
}

async function compare(subject: Subject, links: Map<string, Link>): Promise<VerifyReport['differences']> {
  const files = await subject.files();
  const paths = [...new Set([...links.keys(), ...files.keys()])].sort(compareText);
  const kinds = await mapParallel(paths, 8, async (file) => {
    const [ours, theirs] = [links.get(file), files.get(file)];
    if (!ours || !theirs) return ours ? 'missing' : 'extra';
    // Another CID may be the same bytes, cut into other chunks.
    return theirs.cid === ours.cid || (await importFile(theirs.content())).cid === ours.cid ? undefined : 'changed';
  });
  return paths.flatMap((file, index) => (kinds[index] ? [{ path: file, kind: kinds[index] }] : []));
}

/** Rebuilds a site from its own record, and compares every byte. `site` is a folder, a CID, a name or a CAR file. */
export async function verify({ site, ...options }: Options & { site: string }): Promise<VerifyReport> {
  const setup = setUp(options);
  if (!site) throw new UsageError('verify needs a site.', 'Give its folder or its CID.');
  refuseInsideSite('theme', setup.settings.theme, site);
  refuseInsideSite('cache', setup.cache.dir, site);
  const source = parseSource(site);
  return inSession(setup, source.kind === 'folder' ? undefined : source, async (given) => {
    const subject = source.kind === 'folder' ? inFolder(source.file) : await onIpfs(given, source);
    const record = readRecord(subject.record);
    const session = { ...given, settings: settingsFor(record, given.settings) };
    const rebuilt = await session.cache.scratch((dir) => rebuild(session, record, path.join(dir, 'site')));
    setup.observer.onProgress?.({ phase: 'Comparing' });
    const differences = subject.cid === rebuilt.site ? [] : await compare(subject, rebuilt.links);
    return {
      verified: differences.length === 0,
      root: record.root,
      site: rebuilt.site,
      files: rebuilt.links.size,
      differences,
    };
  });
}
