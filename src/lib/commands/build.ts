import { parseSource, type Source } from '../names/source.ts';
import type { SiteOnDisk } from '../publish/site-dag.ts';
import { refuseDangerous, refuseForeign } from '../render/output/guard.ts';
import { type Changes, Output } from '../render/output/output.ts';
import { findTheme, type ThemeSource } from '../render/theme/load.ts';
import type { Blog } from '../site/load/blog.ts';
import type { Loaded } from '../site/load/index.ts';
import { PinpressError, type Problem, StaleMemoError, UnavailableError } from '../support/errors.ts';
import { fingerprint } from '../support/hash.ts';
import { withLock } from '../storage/lock.ts';
import { siteSettingsOf } from '../config/settings.ts';
import { counted } from '../support/text.ts';
import { type Located, locate } from '../session/locate.ts';
import { inSession, type Options, type Session, type Setup, setUp, withHide } from '../session/session.ts';

export interface BuildReport {
  /** The archive's root CID. */
  root: string;
  /** The site's CID. */
  site: string;
  posts: number;
  /** These three count what the owner did. */
  likes: number;
  comments: number;
  following: number;
  problems: Problem[];
  warnings: string[];
  out: string;
  changes: Changes;
  /** Blocks that the cache lacked. */
  fetched: number;
  /** Milliseconds spent in each phase. */
  timings: Record<string, number>;
}

export interface Built {
  report: BuildReport;
  site: SiteOnDisk;
  located: Located;
  /** The root that was shown of each followed user. */
  follows: Record<string, string>;
}

/** Kept with the output, so that a build with nothing to do need not read the archive. */
interface Summary {
  /** Covers all inputs. None where the same inputs may give more next time. */
  key: string | undefined;
  /** Set where optional content was missing: the sources that lacked it, and when to ask again. */
  lacking: { sources: string; retryAt: number } | undefined;
  follows: Record<string, string>;
  report: Omit<BuildReport, 'out' | 'fetched' | 'timings'>;
}

export interface BuildOverrides {
  theme?: ThemeSource;
  /** Build into this folder, and leave no trace of it in the state. */
  trial?: string;
}

export function refuseMalformed(problems: Problem[]): void {
  const count = problems.filter(({ kind }) => kind === 'malformed').length;
  if (count > 0)
    throw new PinpressError(
      `${counted(count, 'item is', 'items are')} malformed, so nothing was written.`,
      'Without --strict they are skipped and the rest is built.',
      problems,
    );
}

export function countsOf({
  posts,
  likes,
  replies,
  following,
}: Blog): Pick<BuildReport, 'posts' | 'likes' | 'comments' | 'following'> {
  return { posts: posts.length, likes: likes.length, comments: replies.length, following: following.length };
}

const sourcesOf = ({ blocks }: Session): string =>
  fingerprint([blocks.networkKey, blocks.cars.map(({ stamp }) => stamp)]);

function summarise(
  session: Session,
  key: string,
  { blog, problems, warnings, missing, settled }: Loaded,
  site: string,
  changes: Changes,
): Summary {
  const retryAt = missing.reduce(
    (soonest, cid) => Math.min(soonest, session.misses.retryAt(cid)),
    Number.MAX_SAFE_INTEGER,
  );
  return {
    key: settled ? key : undefined,
    lacking: missing.length > 0 ? { sources: sourcesOf(session), retryAt } : undefined,
    follows: blog.facts.follows,
    report: { root: blog.root.cid, site, ...countsOf(blog), problems, warnings, changes },
  };
}

function unchanged(session: Session, last: Summary | undefined, key: string): Summary | undefined {
  if (
    last?.key !== key ||
    (last.lacking && (last.lacking.sources !== sourcesOf(session) || last.lacking.retryAt <= Date.now()))
  )
    return undefined;
  return {
    ...last,
    report: { ...last.report, changes: { ...last.report.changes, written: 0, removed: 0, bytesWritten: 0 } },
  };
}

/** The caller holds the lock on the output folder. */
export async function buildSite(session: Session, source: Source, overrides: BuildOverrides = {}): Promise<Built> {
  const { settings, cache, observer } = session;
  const dir = overrides.trial ?? session.out;
  const timings: Record<string, number> = {};
  let mark = performance.now();
  const lap = (phase: string): void => {
    timings[phase] = (timings[phase] ?? 0) + Math.round(performance.now() - mark);
    mark = performance.now();
  };
  const accept = ({ problems }: { problems: Problem[] }): void =>
    settings.strict ? refuseMalformed(problems) : undefined;

  const inputs = {
    'the source': 'file' in source ? source.file : undefined,
    ...Object.fromEntries(session.blocks.cars.map(({ name }) => [`the source ${name}`, name])),
    'the theme': settings.theme,
    'the cache': cache.dir,
    'the state folder': session.stateDir,
  };
  refuseDangerous(dir, inputs);
  refuseForeign(dir);
  const theme = overrides.theme ?? findTheme(settings.theme, cache, observer);
  const located = await locate(session, source);
  const { root, reader, follows } = located;
  // Only the first root of each followed user counts: a build that fell back to another is never skipped.
  const key = fingerprint([
    root.cid,
    [...follows].map(([id, [current]]) => [id, current]),
    siteSettingsOf({ ...settings, hide: located.hide }),
    theme.hash,
  ]);
  lap('locate');

  let output = new Output<Summary>(dir, cache);
  let summary = unchanged(session, output.lastSummary, key);
  if (summary && !(await output.isIntact())) summary = undefined;
  lap('survey');
  if (summary) accept(summary.report);
  for (let afresh = false; !summary; afresh = true) {
    try {
      output.prepare();
      const { renderSite } = await import('../render/render-site.ts');
      const loaded = await renderSite(withHide(session, located.hide), output, {
        root,
        follows,
        notes: reader.notes,
        theme: await theme.load(),
        themeHash: theme.hash,
        afresh,
        accept,
        lap,
      });
      observer.signal?.throwIfAborted();
      summary = await output.commit((site, changes) => summarise(session, key, loaded, site, changes));
      lap('commit');
    } catch (error) {
      // Something remembered as present has left both the cache and the sources; reading afresh finds all such gaps.
      if (afresh || !(error instanceof StaleMemoError || error instanceof UnavailableError)) throw error;
    } finally {
      output.discard();
    }
    if (!summary) output = new Output(dir, cache);
  }

  if (!overrides.trial) await located.remember(summary.follows);
  for (const warning of summary.report.warnings) session.warn(warning);
  if (output.foreign.length > 0)
    session.warn(
      `Not part of the site or its CID, and left alone in ${settings.out}: ${output.foreign.slice(0, 5).join(', ')}.`,
    );
  return {
    report: {
      ...summary.report,
      warnings: session.warnings,
      out: session.out,
      fetched: session.blocks.fetched,
      timings,
    },
    site: { dir, cid: summary.report.site, links: () => output.links(), nodes: () => output.nodes() },
    located,
    follows: summary.follows,
  };
}

/** Opens the source, and keeps other runs out of the output folder until `work` is done. */
export function withOutput<T>(setup: Setup, work: (session: Session, source: Source) => Promise<T>): Promise<T> {
  const source = parseSource(setup.settings.source);
  const { signal, onProgress } = setup.observer;
  const onWait = (): void => onProgress?.({ phase: `Waiting for another run that is writing ${setup.settings.out}` });
  return withLock(setup.out, () => inSession(setup, source, (session) => work(session, source)), {
    onWait,
    ...(signal && { signal }),
  });
}

/** Writes the site to `out`. If it fails, the folder is as it was. */
export async function build(options: Options): Promise<BuildReport> {
  return withOutput(setUp(options), async (session, source) => (await buildSite(session, source)).report);
}
