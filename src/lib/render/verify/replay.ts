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
import type { Problem } from '../../support/errors.ts';
import { PinpressError } from '../../support/errors.ts';
import { counted } from '../../support/text.ts';
import { PhaseTimer } from '../../support/timer.ts';
import { Output } from '../output/output.ts';
import type { RenderServices } from '../render-site.ts';
import { renderSite } from '../render-site.ts';
import type { ThemeSource } from '../theme/load.ts';
import { findTheme } from '../theme/load.ts';

/** Only settings that shape the bytes are taken from the site, and its limits may not loosen ours. */
export function recordedSettings(record: SiteRecord, own: Settings): Settings {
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
    // Names every site setting, so that one which the record lacks is unset here too.
    ...siteSettingsOf(recorded),
    allowMissing: true,
  };
}

function recordedTheme(record: SiteRecord, { settings, cache, observer }: RenderServices): ThemeSource {
  const theme = findTheme(record.theme ? settings.theme : undefined, cache, observer);
  if (theme.hash === record.theme) return theme;
  throw new PinpressError(
    `The site was built with another theme (its hash is ${record.theme}${theme.hash ? `, and that of ${settings.theme} is ${theme.hash}` : ''}).`,
    'Get that theme from the author, read it, since a theme is code, and pass it with --theme.',
  );
}

/** Content that the site shows and that cannot be fetched now would make an honest site look altered. */
function refuseNewGaps(record: SiteRecord, { missing }: Loaded): void {
  const recorded = new Set([record, ...Object.values(record.followGaps)].flatMap(({ unavailable }) => unavailable));
  const problems = [...new Set(missing)]
    .filter((cid) => !recorded.has(cid))
    .map((cid): Problem => ({ cid, kind: 'unavailable', message: 'The site shows this, and no source has it' }));
  if (problems.length === 0) return;
  throw new PinpressError(
    `The site cannot be checked: ${counted(problems.length, 'item')} of its archive could not be fetched.`,
    'Add a source that has the content with --from.',
    problems,
  );
}

/** Builds into `dir` the site that `record` describes. The services hold its `recordedSettings`. */
export async function replayBuild(
  services: RenderServices,
  record: SiteRecord,
  dir: string,
): Promise<{ site: string; links: Map<string, Link> }> {
  const { settings, cache } = services;
  const theme = recordedTheme(record, services);
  const openReader: OpenReader = (context, ...rest) =>
    services.openReader({ limits: settings.limits, ...context }, ...rest);
  const reader = openReader();
  const root = await readRoot(reader, record.root);
  const output = new Output<string>(dir, cache);
  await renderSite({ ...services, openReader }, output, {
    roots: { root, rootDiagnostics: reader.diagnostics, follows: fixedRoots(record.follows), hide: settings.hide },
    theme: await theme.load(),
    themeHash: theme.hash,
    replay: record,
    ignoreMemo: true,
    accept: (loaded) => refuseNewGaps(record, loaded),
    timer: new PhaseTimer(),
  });
  return { site: await output.commit((site) => site), links: output.links() };
}
