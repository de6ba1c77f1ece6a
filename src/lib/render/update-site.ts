import { siteSettingsOf } from '../config/settings.ts';
import type { BlockStore } from '../ipfs/block-store.ts';
import type { Loaded } from '../site/load/index.ts';
import type { SiteRoots } from '../site/load/roots.ts';
import type { Counts } from '../site/report.ts';
import { countsOf, refuseMalformed } from '../site/report.ts';
import { retryAfresh } from '../storage/cache.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import type { Problem } from '../support/errors.ts';
import { fingerprint } from '../support/hash.ts';
import type { PhaseTimer } from '../support/timer.ts';
import type { Changes } from './output/output.ts';
import { Output } from './output/output.ts';
import type { RenderServices } from './render-site.ts';
import type { ThemeSource } from './theme/load.ts';

export interface UpdateServices extends RenderServices {
  blocks: Pick<BlockStore, 'networkKey' | 'cars'>;
}

export interface SiteReport extends Counts {
  /** The archive's root CID. */
  root: string;
  /** The site's CID. */
  site: string;
  problems: Problem[];
  changes: Changes;
}

/** Kept with the output, so that a build with nothing to do need not read the archive. */
export interface BuildSummary {
  /** Covers all inputs. None where the same inputs may give more next time. */
  inputsKey: string | undefined;
  /** Set where optional content was missing: the sources that lacked it, and when to ask again. */
  lacking: { sourcesKey: string; retryAt: number } | undefined;
  /** The root that is shown of each followed user. */
  follows: Record<string, string>;
  report: SiteReport;
  warnings: Diagnostic[];
}

export interface Update {
  dir: string;
  roots: SiteRoots;
  theme: ThemeSource;
  timer: PhaseTimer;
}

export interface Updated {
  summary: BuildSummary;
  output: Output<BuildSummary>;
}

function inputsKeyOf({ settings, skipsSearch }: UpdateServices, { roots, theme }: Update): string {
  // Only the first root of each followed user counts: a build that fell back to another is never skipped.
  const follows = [...roots.follows].map(([id, [current]]) => [id, current]);
  return fingerprint([
    roots.root.cid,
    follows,
    siteSettingsOf({ ...settings, hide: roots.hide }),
    theme.key,
    skipsSearch,
  ]);
}

function sourcesKeyOf({ networkKey, cars }: UpdateServices['blocks']): string {
  return fingerprint([networkKey, cars.map(({ stamp }) => stamp)]);
}

function stillHolds({ inputsKey, lacking }: BuildSummary, services: UpdateServices, update: Update): boolean {
  if (inputsKey !== inputsKeyOf(services, update)) return false;
  return !lacking || (lacking.sourcesKey === sourcesKeyOf(services.blocks) && lacking.retryAt > Date.now());
}

function summarise(
  services: UpdateServices,
  update: Update,
  loaded: Loaded,
  site: string,
  changes: Changes,
): BuildSummary {
  const { blog, problems, warnings, missing, isComplete } = loaded;
  const retryAt = missing.reduce(
    (first, cid) => Math.min(first, services.misses.retryAt(cid)),
    Number.MAX_SAFE_INTEGER,
  );
  return {
    inputsKey: isComplete ? inputsKeyOf(services, update) : undefined,
    lacking: missing.length > 0 ? { sourcesKey: sourcesKeyOf(services.blocks), retryAt } : undefined,
    follows: blog.facts.follows,
    report: { root: blog.root.cid, site, ...countsOf(blog), problems, changes },
    warnings,
  };
}

async function rewrite(
  services: UpdateServices,
  update: Update,
  output: Output<BuildSummary>,
  isAfresh: boolean,
): Promise<Updated> {
  const { roots, theme, timer } = update;
  const accept = ({ problems }: Loaded): void => {
    if (services.settings.strict) refuseMalformed(problems);
  };
  try {
    output.prepare();
    // Loaded here, so that a build with nothing to do starts sooner.
    const { renderSite } = await import('./render-site.ts');
    const input = { roots, theme: await theme.load(), themeSource: theme, isAfresh, accept, timer };
    const loaded = await renderSite(services, output, input);
    services.observer.signal?.throwIfAborted();
    const summary = await output.commit((site, changes) => summarise(services, update, loaded, site, changes));
    timer.end('commit');
    return { summary, output };
  } finally {
    output.discard();
  }
}

/** Brings the output folder up to date with the roots, doing nothing where the last build had the same inputs. */
export async function updateSite(services: UpdateServices, update: Update): Promise<Updated> {
  const { cache, settings } = services;
  const output = new Output<BuildSummary>(update.dir, cache);
  const last = output.lastSummary;
  const isUpToDate = last !== undefined && stillHolds(last, services, update) && (await output.isIntact());
  update.timer.end('survey');
  if (isUpToDate) {
    if (settings.strict) refuseMalformed(last.report.problems);
    const changes = { ...last.report.changes, written: 0, removed: 0, bytesWritten: 0 };
    return { summary: { ...last, report: { ...last.report, changes } }, output };
  }

  return retryAfresh((isAfresh) =>
    rewrite(services, update, isAfresh ? new Output(update.dir, cache) : output, isAfresh),
  );
}
