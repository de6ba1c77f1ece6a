import type { Source } from '../names/source.ts';
import type { FolderReport } from '../pack/report.ts';
import type { SiteOnDisk } from '../publish/site-dag.ts';
import type { ThemeSource } from '../render/theme/load.ts';
import { findTheme } from '../render/theme/load.ts';
import type { SiteReport } from '../render/update-site.ts';
import { updateSite } from '../render/update-site.ts';
import { checkOutputFolder } from '../session/check-targets.ts';
import type { Located } from '../session/locate.ts';
import { locate } from '../session/locate.ts';
import type { Session } from '../session/session.ts';
import { withOutput } from '../session/session.ts';
import type { Options } from '../session/setup.ts';
import { setUp } from '../session/setup.ts';
import { fixedRoots } from '../site/load/roots.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { asDiagnostic } from '../support/errors.ts';
import { PhaseTimer } from '../support/timer.ts';

export interface BuildReport extends SiteReport {
  warnings: string[];
  /** Every skip, warning and problem, with its code. */
  diagnostics: Diagnostic[];
  out: string;
  /** What was found in the source, where that is a folder. */
  folder?: FolderReport;
  /** Blocks that the cache lacked. */
  fetched: number;
  /** Milliseconds spent in each phase. */
  timings: Record<string, number>;
}

export interface Built {
  report: BuildReport;
  site: SiteOnDisk;
  /** With the one root that is shown of each followed user. */
  located: Located;
}

export interface BuildOverrides {
  theme?: ThemeSource;
  /** Build into this folder, and leave no trace of it in the state. */
  trial?: string;
}

/** The stages of a build. The caller holds the lock on the output folder. */
export async function buildSite(session: Session, source: Source, overrides: BuildOverrides = {}): Promise<Built> {
  const { settings, cache, observer, blocks, warn } = session;
  const dir = overrides.trial ?? session.out;
  const timer = new PhaseTimer();

  checkOutputFolder(dir, session, source);
  const theme = overrides.theme ?? findTheme(settings.theme, cache, observer);
  for (const warning of theme.warnings) warn(warning);
  const located = await locate(session, source);
  timer.end('locate');
  const { summary, output } = await updateSite(session, { dir, roots: located, theme, timer });
  if (!overrides.trial) await located.saveHistory(summary.follows);

  for (const warning of summary.warnings) warn(located.traceToSource(warning));
  const foreign = output.foreign.slice(0, 5).join(', ');
  const message = `Not part of the site or its CID, and left alone in ${settings.out}: ${foreign}.`;
  if (foreign) warn({ code: 'foreign-files', file: settings.out, message });
  const { warnings, diagnostics, out } = session;
  for (const problem of summary.report.problems) diagnostics.push(located.traceToSource(asDiagnostic(problem)));
  const folder = located.folderReport;
  return {
    report: {
      ...summary.report,
      warnings,
      diagnostics,
      out,
      fetched: blocks.fetched,
      timings: timer.timings,
      ...(folder && { folder }),
    },
    site: { dir, cid: summary.report.site, links: () => output.links(), nodes: () => output.nodes() },
    located: { ...located, follows: fixedRoots(summary.follows) },
  };
}

/** Writes the site to `out`. If it fails, the folder is as it was. */
export async function build(options: Options): Promise<BuildReport> {
  const built = await withOutput(setUp(options), buildSite);
  return built.report;
}
