import type { Notes } from '../archive/reader.ts';
import type { Root } from '../archive/root.ts';
import { MediaLibrary } from '../content/media/library.ts';
import type { Output } from './output/output.ts';
import { SearchIndex } from './search/segments.ts';
import type { Theme } from './theme/theme.ts';
import type { OutsideFacts } from '../site/load/blog.ts';
import { memoKey } from '../site/load/context.ts';
import type { FollowRoots } from '../site/load/follows/index.ts';
import { type Loaded, loadBlog } from '../site/load/index.ts';
import { planSite } from '../site/plan/index.ts';
import { type FileJob, textJob } from '../site/plan/job.ts';
import { breathe, mapParallel, withDeadline } from '../support/concurrency.ts';
import { fingerprint } from '../support/hash.ts';
import { CODE_KEY } from '../config/installation.ts';
import { Memo } from '../storage/memo.ts';
import { readerFor, type Session } from '../session/session.ts';

export interface RenderInput {
  root: Root;
  /** What was noted while reading the root. */
  notes: Notes;
  follows: FollowRoots;
  theme: Theme;
  themeHash: string | null;
  replay?: OutsideFacts | undefined;
  /** Trust nothing that earlier builds worked out. */
  afresh: boolean;
  /** May throw, to stop before any page is rendered. */
  accept(loaded: Loaded): void;
  /** Called as each phase ends. */
  lap(phase: string): void;
}

/** With this many gaps the build has failed, and waiting on the network for the rest would only delay saying so. */
const HOPELESS_GAPS = 50;
const FILES_AT_ONCE = 4;
/** A key is stored as it is unless it is longer than this, since hashing every post's would cost more. */
const MAX_KEY = 100;

/** Reads the blog, and stages every file that differs from what is in `output`. Indexing runs beside both. */
export async function renderSite(
  session: Session,
  output: Pick<Output<unknown>, 'dir' | 'outdated' | 'run'>,
  input: RenderInput,
): Promise<Loaded> {
  const { settings, cache, observer } = session;
  const { theme, themeHash, replay, lap } = input;
  const options = {
    settings,
    observer,
    replay,
    library: new MediaLibrary(cache, settings),
    keptClasses: theme.keptClasses,
  };
  const memo = replay
    ? new Memo()
    : new Memo({ cache, name: `memo:${CODE_KEY}:${memoKey(options)}:${output.dir}` }, { empty: input.afresh });
  const background: Promise<void>[] = [];
  const start = (job: FileJob): void => {
    const running = output.run(job);
    running.catch(() => {});
    background.push(running);
  };

  const rendering = withDeadline(Number.POSITIVE_INFINITY, [observer.signal], async (signal, giveUp) => {
    let gaps = 0;
    const onGap = (): void =>
      void (
        !settings.allowMissing &&
        ++gaps === HOPELESS_GAPS &&
        giveUp(new Error('given up, as too much is missing'))
      );
    const withheld = new Map(replay?.unavailable.map((cid) => [cid, 'it was unavailable when the site was built']));
    const reader = readerFor(session, { memo, withheld }, { deadline: signal, onGap });
    reader.absorb(input.notes);
    const search = new SearchIndex(cache, start, signal);
    const loaded = await loadBlog(reader, input.root, input.follows, options, search.onPost);
    memo.save();
    session.misses.save();
    input.accept(loaded);
    lap('read');

    const plan = planSite(loaded.blog, {
      ...options,
      reader,
      theme: { hash: themeHash, files: theme.files.map(({ path }) => path) },
    });
    const shared = fingerprint([plan.siteKey, themeHash]).slice(0, 8);
    const pages = await output.outdated(
      plan.pages.map(({ id, key, page }) => ({
        id,
        page,
        key: shared + (key.length > MAX_KEY ? fingerprint(key) : key),
      })),
    );
    for (const job of search.sharedJobs()) start(job);
    search.hurry();
    lap('plan');

    for (const [done, { id, key, page }] of pages.entries()) {
      await breathe(observer.signal);
      observer.onProgress?.({ phase: 'Writing pages', done: done + 1, total: pages.length });
      await output.run(textJob(id, key, async () => theme.render(plan.site, await page(), id)));
    }
    const files = [{ id: 'theme', key: themeHash ?? '', files: async () => theme.files }, ...plan.files];
    await mapParallel(files, FILES_AT_ONCE, (job) => output.run(job));
    lap('render');

    if (pages.length > 100) observer.onProgress?.({ phase: 'Finishing the search index' });
    await Promise.all(background);
    lap('search');
    return loaded;
  });
  return rendering.finally(() => Promise.allSettled(background));
}
