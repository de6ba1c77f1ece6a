import path from 'node:path';
import { Misses } from '../../archive/misses.ts';
import type { OpenReader } from '../../archive/reader.ts';
import { readRoot } from '../../archive/root.ts';
import type { Limits } from '../../config/limits.ts';
import type { Settings } from '../../config/settings.ts';
import { siteSettingsOf, siteSettingsSchema } from '../../config/settings.ts';
import type { Link } from '../../ipfs/unixfs-write.ts';
import type { Loaded } from '../../site/load/index.ts';
import { fixedRoots } from '../../site/load/roots.ts';
import type { SiteRecord } from '../../site/record.ts';
import { RECORD_FILE } from '../../site/record.ts';
import { Cache } from '../../storage/cache.ts';
import type { Problem } from '../../support/errors.ts';
import { pinpressError, UnavailableError } from '../../support/errors.ts';
import { counted } from '../../support/text.ts';
import { PhaseTimer } from '../../support/timer.ts';
import { Output } from '../output/output.ts';
import type { RenderServices } from '../render-site.ts';
import { renderSite } from '../render-site.ts';
import type { ThemeSource } from '../theme/load.ts';
import { findTheme } from '../theme/load.ts';
import { ASSETS_DIR } from '../theme/theme.ts';
import { LINE_ENDS_REMEDY } from './line-ends.ts';

/** Only settings that shape the bytes are taken from the site, and its limits may not loosen ours. */
export function recordedSettings(record: SiteRecord, own: Settings): Settings {
  const recorded = siteSettingsSchema.safeParse(record.settings).data;
  if (!recorded)
    throw pinpressError(
      'bad-record',
      `The settings in the site's ${RECORD_FILE} are not valid.`,
      'The site was changed after it was built.',
      { file: RECORD_FILE },
    );
  const raised = (Object.keys(own.limits) as (keyof Limits)[]).find((name) => recorded.limits[name] > own.limits[name]);
  if (raised)
    throw pinpressError(
      'raised-limit',
      `The site was built with limits.${raised} raised to ${recorded.limits[raised]}.`,
      'If you accept that, raise it as far in your own pinpress.config.json.',
      { file: RECORD_FILE },
    );
  return {
    ...own,
    // Names every site setting, so that one which the record lacks is unset here too.
    ...siteSettingsOf(recorded),
    allowMissing: true,
  };
}

function recordedTheme(record: SiteRecord, { settings, cache, observer }: RenderServices): ThemeSource {
  const theme = findTheme(record.theme ? settings.theme : undefined, cache, observer);
  const { theme: hash, themeWithLf, themeTools } = theme.facts;
  // Other tools often give the same bytes, so their versions alone are no difference.
  const asRecorded =
    themeTools && Object.fromEntries(Object.keys(themeTools).map((name) => [name, record.themeTools?.[name] ?? '']));
  if (hash === record.theme) return { ...theme, facts: { ...theme.facts, themeTools: asRecorded } };
  if (themeWithLf && themeWithLf === record.themeWithLf)
    throw pinpressError(
      'line-ends-changed',
      `${settings.theme} differs from the site's theme only in its line ends.`,
      LINE_ENDS_REMEDY,
      { file: settings.theme },
    );
  throw pinpressError(
    'other-theme',
    `The site was built with another theme (its hash is ${record.theme}${hash ? `, and that of ${settings.theme} is ${hash}` : ''}).`,
    'Get that theme from the author, read it, since a theme is code, and pass it with --theme.',
  );
}

function explainAbsentRoot(error: unknown): never {
  if (!(error instanceof UnavailableError)) throw error;
  throw pinpressError(
    'unavailable',
    `The site cannot be checked without its archive, and ${error.message}. The author may not have published it.`,
    "The author can publish it with --with-source, or give you the blog's folder or a backup for --from.",
    { problems: [{ cid: error.cid, kind: 'unavailable', message: error.message }] },
  );
}

/** Content that the site shows and that cannot be fetched now would make an honest site look altered. */
function refuseNewGaps(record: SiteRecord, { missing }: Loaded): void {
  const recorded = new Set([record, ...Object.values(record.followGaps)].flatMap(({ unavailable }) => unavailable));
  const problems = [...new Set(missing)]
    .filter((cid) => !recorded.has(cid))
    .map((cid): Problem => ({ cid, kind: 'unavailable', message: 'The site shows this, and no source has it' }));
  if (problems.length === 0) return;
  throw pinpressError(
    'unavailable',
    `The site cannot be checked: ${counted(problems.length, 'item')} of its archive could not be fetched.`,
    'Add a source that has the content with --from.',
    { problems },
  );
}

export interface Rebuilt {
  dir: string;
  /** Its CID. */
  site: string;
  links: Map<string, Link>;
  /** The files that compiling a user's theme made. The built-in theme's come with pinpress, and are not among them. */
  compiledAssets: string[];
}

/** Builds in `scratch` the site that `record` describes. The services hold its `recordedSettings`. */
export async function replayBuild(shared: RenderServices, record: SiteRecord, scratch: string): Promise<Rebuilt> {
  // Blocks are checked by their hashes. All else is made again, or the author's cache would vouch for the author's site.
  const cache = new Cache(path.join(scratch, 'cache'));
  const misses = new Misses(cache, 'replay');
  const openReader: OpenReader = (context, ...rest) =>
    shared.openReader({ limits: shared.settings.limits, misses, ...context }, ...rest);
  const services = { ...shared, cache, misses, openReader };
  const themeSource = recordedTheme(record, services);
  const reader = openReader();
  const root = await readRoot(reader, record.root).catch(explainAbsentRoot);
  const { hide } = services.settings;
  const theme = await themeSource.load();
  const output = new Output<string>(path.join(scratch, 'site'), cache);
  await renderSite(services, output, {
    roots: { root, rootFindings: reader.findings, follows: fixedRoots(record.follows), hide },
    theme,
    themeSource,
    replay: record,
    isAfresh: true,
    accept: (loaded) => refuseNewGaps(record, loaded),
    timer: new PhaseTimer(),
  });
  const isCompiled = (file: string): boolean =>
    file.startsWith(`${ASSETS_DIR}/`) && !themeSource.userFiles.includes(`public/${file}`);
  const compiledAssets = record.theme ? theme.files.map((file) => file.path).filter(isCompiled) : [];
  return { dir: output.dir, site: await output.commit((site) => site), links: output.links(), compiledAssets };
}
