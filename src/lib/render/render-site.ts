import { Findings } from '../archive/findings.ts';
import type { Misses } from '../archive/misses.ts';
import type { OpenReader } from '../archive/reader.ts';
import type { Settings } from '../config/settings.ts';
import { SearchIndex } from '../search/build/segments.ts';
import { withIdentity } from '../site/identity.ts';
import type { OutsideFacts } from '../site/load/blog.ts';
import { loadOptions, openMemo, UNAVAILABLE_IN_RECORD } from '../site/load/context.ts';
import { hiddenKeys } from '../site/load/hide.ts';
import type { Loaded } from '../site/load/index.ts';
import { loadBlog } from '../site/load/index.ts';
import type { SiteRoots } from '../site/load/roots.ts';
import type { Plan } from '../site/plan/index.ts';
import { planSite } from '../site/plan/index.ts';
import type { FileJob, PageJob } from '../site/plan/job.ts';
import { textJob } from '../site/plan/job.ts';
import type { Cache } from '../storage/cache.ts';
import { mapParallel, withDeadline, yieldToEventLoop } from '../support/concurrency.ts';
import type { Observer } from '../support/events.ts';
import { fingerprint } from '../support/hash.ts';
import type { PhaseTimer } from '../support/timer.ts';
import type { Output } from './output/output.ts';
import type { ThemeSource } from './theme/load.ts';
import type { Theme } from './theme/theme.ts';

export interface RenderServices {
  settings: Settings;
  observer: Observer;
  cache: Cache;
  misses: Misses;
  openReader: OpenReader;
  /** For `dev`, which makes the index only once somebody searches. */
  skipsSearch?: boolean;
}

export interface RenderInput {
  roots: SiteRoots;
  theme: Theme;
  themeSource: Pick<ThemeSource, 'facts' | 'key'>;
  /** The outside facts of an earlier build, to repeat in place of finding out what is available now. */
  replay?: OutsideFacts | undefined;
  /** Trust nothing that earlier builds worked out. */
  isAfresh: boolean;
  /** May throw, to stop before any page is rendered. */
  accept(loaded: Loaded): void;
  timer: PhaseTimer;
}

type JobRunner = Pick<Output<unknown>, 'dir' | 'outdated' | 'run'>;

/** With this many gaps the build has failed, and waiting on the network for the rest would only delay saying so. */
const HOPELESS_GAPS = 50;
const FILES_AT_ONCE = 4;
/** A key is stored as it is unless it is longer than this, since hashing every post's would cost more. */
const MAX_KEY = 100;
/** With fewer pages than this, the index is done too soon for a word about it. */
const MANY_PAGES = 100;

function findingsThatGiveUp(giveUp: (reason: Error) => void): Findings {
  let gaps = 0;
  return new Findings(() => {
    gaps++;
    if (gaps === HOPELESS_GAPS) giveUp(new Error('given up, as too much is missing'));
  });
}

function outdatedPages(output: JobRunner, plan: Plan, themeKey: string): Promise<PageJob[]> {
  const sharedKey = fingerprint([plan.siteKey, themeKey]).slice(0, 8);
  const wholeKey = (key: string): string => sharedKey + (key.length > MAX_KEY ? fingerprint(key) : key);
  const batches = plan.pages.map((batch) => ({
    id: batch.id,
    key: sharedKey + batch.key,
    jobs: () => batch.jobs().map((job) => ({ ...job, key: wholeKey(job.key) })),
  }));
  return output.outdated('pages', batches);
}

/** Reads the blog, and stages every file that differs from what is in `output`. Indexing runs beside both. */
export async function renderSite(services: RenderServices, output: JobRunner, input: RenderInput): Promise<Loaded> {
  const { cache, observer, misses, openReader } = services;
  const { roots, theme, themeSource, replay, timer } = input;
  const settings = withIdentity({ ...services.settings, hide: roots.hide }, roots.root);
  const options = { ...loadOptions(settings, services, theme.keptClasses), replay };
  const memo = openMemo(cache, output.dir, options, roots.root);
  if (input.isAfresh) memo.clear();

  const background: Promise<void>[] = [];
  const startInBackground = (job: FileJob): void => {
    const running = output.run(job);
    // Its failure is thrown when it is awaited, below.
    running.catch(() => {});
    background.push(running);
  };

  const rendering = withDeadline(Number.POSITIVE_INFINITY, [observer.signal], async (signal, giveUp) => {
    const knownUnavailable = new Map(replay?.unavailable.map((cid) => [cid, UNAVAILABLE_IN_RECORD]));
    const findings = settings.allowMissing ? new Findings() : findingsThatGiveUp(giveUp);
    const reader = openReader(
      { memo, knownUnavailable, hidden: hiddenKeys(roots.hide) },
      { deadline: signal },
      findings,
    );
    const search = new SearchIndex(cache, services.skipsSearch ? () => {} : startInBackground, signal);
    const loaded = await loadBlog(reader, roots, options, search.onPost);
    memo.save();
    misses.save();
    input.accept(loaded);
    timer.end('read');

    const themeFiles = theme.files.map(({ path }) => path);
    const plan = planSite(loaded.blog, {
      settings,
      library: options.library,
      reader,
      theme: { facts: themeSource.facts, files: themeFiles },
    });
    const pages = await outdatedPages(output, plan, themeSource.key);
    if (!services.skipsSearch) for (const job of search.sharedJobs()) startInBackground(job);
    timer.end('plan');

    for (const [index, { id, key, site, page }] of pages.entries()) {
      await yieldToEventLoop(observer.signal);
      observer.onProgress?.({ phase: 'Writing pages', done: index + 1, total: pages.length });
      await output.run(textJob(id, key, async () => theme.render(site, await page(), id)));
    }
    const themeJob = { id: 'theme', key: themeSource.key, files: async () => theme.files };
    const files = await output.outdated('files', plan.files);
    await mapParallel([themeJob, ...files], FILES_AT_ONCE, (job) => output.run(job));
    timer.end('render');

    if (pages.length > MANY_PAGES) observer.onProgress?.({ phase: 'Finishing the search index' });
    await Promise.all(background);
    timer.end('search');
    return { ...loaded, warnings: [...loaded.warnings, ...plan.warnings] };
  });
  return rendering.finally(() => Promise.allSettled(background));
}
