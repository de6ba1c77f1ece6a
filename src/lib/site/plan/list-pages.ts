import { siteHref } from '../../content/html.ts';
import { groupBy } from '../../support/collections.ts';
import { fingerprint } from '../../support/hash.ts';
import { compareText } from '../../support/text.ts';
import type { Post } from '../load/blog.ts';
import type { CountedLink } from '../page-data.ts';
import type { PageJob } from './job.ts';
import { pageTitle, paginate, type Slice } from './paginate.ts';
import type { Views } from './views.ts';

const TITLES_PER_PAGE = 200;
const UNDATED = 'undated';

const keyOf = (views: Views, { key, items }: Slice<Post>): string =>
  key + items.map((post) => views.keyOf(post)).join();
const cardsOf = (views: Views, { items }: Slice<Post>) => Promise.all(items.map((post) => views.card(post)));

function listPage(views: Views, heading: string, slice: Slice<Post>): PageJob {
  const { path, pager } = slice;
  return views.page('list', path, heading + keyOf(views, slice), async () => ({
    meta: { title: pageTitle(heading, pager) },
    heading,
    pager,
    cards: await cardsOf(views, slice),
  }));
}

function homePages(views: Views): PageJob[] {
  const profile = views.profile();
  return paginate('', views.blog.posts, views.settings.pageSize, views.t).map((slice) =>
    slice.path
      ? listPage(views, '', slice)
      : views.page('home', '', keyOf(views, slice) + fingerprint(profile), async () => ({
          meta: { image: views.blog.banner },
          profile,
          pager: slice.pager,
          cards: await cardsOf(views, slice),
        })),
  );
}

function periodPages(views: Views, path: string, heading: string, posts: Post[], byMonth = false): PageJob[] {
  return paginate(path, posts, TITLES_PER_PAGE, views.t).map((slice) =>
    views.page('period', slice.path, keyOf(views, slice), async () => {
      const months = [...groupBy(slice.items.map((post) => [byMonth ? (post.day?.slice(5, 7) ?? '') : '', post]))];
      return {
        meta: { title: pageTitle(heading, slice.pager) },
        heading,
        pager: slice.pager,
        groups: months
          .sort(([a], [b]) => compareText(b, a))
          .map(([month, inMonth]) => ({
            label: month ? views.t.month(Number(month)) : undefined,
            posts: inMonth.map((post) => views.post(post)),
          })),
      };
    }),
  );
}

function archivePages(views: Views, byYear: [string, Post[]][]): PageJob[] {
  const { t } = views;
  const jobs: PageJob[] = [];
  const add = (path: string, heading: string, label: string, posts: Post[], byMonth?: boolean): CountedLink => {
    jobs.push(...periodPages(views, path, heading, posts, byMonth));
    return { label, href: siteHref(path), count: posts.length };
  };
  const years = byYear.map(([year, posts]) => {
    if (year === UNDATED) return { ...add(`archive/${year}/`, t.undated, t.undated, posts), months: [] };
    const months = [...groupBy(posts.map((post) => [post.day?.slice(5, 7) as string, post]))]
      .sort(([a], [b]) => compareText(a, b))
      .map(([month, inMonth]) =>
        add(`archive/${year}/${month}/`, t.yearMonth(Number(year), Number(month)), t.month(Number(month)), inMonth),
      );
    return { ...add(`archive/${year}/`, year, year, posts, true), months };
  });
  return [
    ...jobs,
    views.page('archive', 'archive/', fingerprint(years), async () => ({ meta: { title: t.archive }, years })),
  ];
}

/** Every page that lists posts, and the search page, whose filters list the same tags and years. */
export function listPages(views: Views): PageJob[] {
  const { t, blog, settings } = views;
  const byYear = [...groupBy(blog.posts.map((post) => [post.day?.slice(0, 4) ?? UNDATED, post]))].sort(
    ([a], [b]) => (Number(b) || 0) - (Number(a) || 0),
  );
  const tags = [...groupBy(blog.posts.flatMap((post) => post.tags.map(({ slug }): [string, Post] => [slug, post])))]
    .sort(([a], [b]) => compareText(a, b))
    // The oldest post's spelling names the tag, so that no later post changes its pages.
    .map(([slug, posts]) => ({ slug, posts, label: posts[0]?.tags.find((tag) => tag.slug === slug)?.name as string }));
  const index = tags.map(({ slug, label, posts }) => ({ label, href: siteHref(`tags/${slug}/`), count: posts.length }));
  const filters = {
    tags: tags.map(({ slug, label }) => ({ value: slug, label })),
    years: byYear.map(([year]) => year).filter((year) => year !== UNDATED),
  };

  return [
    ...homePages(views),
    ...archivePages(views, byYear),
    ...tags.flatMap(({ slug, label, posts }) =>
      paginate(`tags/${slug}/`, posts, settings.pageSize, t).map((slice) => listPage(views, `#${label}`, slice)),
    ),
    views.page('tags', 'tags/', fingerprint(index), async () => ({ meta: { title: t.tags }, tags: index })),
    views.page('search', 'search/', fingerprint(filters), async () => ({ meta: { title: t.search }, ...filters })),
  ];
}
