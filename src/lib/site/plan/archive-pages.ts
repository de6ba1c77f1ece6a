import { siteHref } from '../../content/html.ts';
import { addToGroup } from '../../support/collections.ts';
import { fingerprint } from '../../support/hash.ts';
import { compareText } from '../../support/text.ts';
import type { Post } from '../load/blog.ts';
import type { CountedLink } from '../page-data.ts';
import type { PageJob } from './job.ts';
import { pageJob } from './page-job.ts';
import { pageTitle, paginate } from './paginate.ts';
import type { Views } from './views.ts';

const TITLES_PER_PAGE = 200;
/** The index names some posts, and no more however large the blog grows. */
const IN_INDEX = { years: 20, titlesPerYear: 8 };
export const UNDATED = 'undated';

export interface Year {
  /** Four digits, or `UNDATED`. */
  year: string;
  posts: Post[];
}

interface Period {
  path: string;
  heading: string;
  /** In the archive's index. */
  label: string;
  posts: Post[];
  hasMonthHeadings?: boolean;
}

/** Newest first, and the undated posts last. */
export function groupByYear(posts: Post[]): Year[] {
  const groups = new Map<string, Post[]>();
  for (const post of posts) addToGroup(groups, post.day?.slice(0, 4) ?? UNDATED, post);
  const order = ({ year }: Year): number => (year === UNDATED ? 0 : Number(year));
  return Array.from(groups, ([year, posts]) => ({ year, posts })).sort((a, b) => order(b) - order(a));
}

/** January first. The posts are dated, and of one year. */
function groupByMonth(posts: Post[]): { month: string; posts: Post[] }[] {
  const groups = new Map<string, Post[]>();
  for (const post of posts) addToGroup(groups, post.day?.slice(5, 7) as string, post);
  return Array.from(groups, ([month, posts]) => ({ month, posts })).sort((a, b) => compareText(a.month, b.month));
}

function periodPages(views: Views, { path, heading, posts, hasMonthHeadings }: Period): PageJob[] {
  const group = (listed: Post[], label?: string) => ({ label, posts: listed.map((post) => views.post(post)) });
  const groupsOf = (listed: Post[]) => {
    if (!hasMonthHeadings) return [group(listed)];
    const months = groupByMonth(listed).reverse();
    return months.map(({ month, posts }) => group(posts, views.t.month(Number(month))));
  };
  return paginate(path, posts, TITLES_PER_PAGE, views.t).map((slice) => {
    const make = async () => ({
      meta: { title: pageTitle(heading, slice.pager) },
      heading,
      pager: slice.pager,
      groups: groupsOf(slice.items),
    });
    return pageJob(views, 'period', slice.path, views.keyOfSlice(slice), make, slice.items[0]);
  });
}

/** The titles of each year and month, and the index that leads to them. */
export function archivePages(views: Views, byYear: Year[]): PageJob[] {
  const { t } = views;
  const jobs: PageJob[] = [];
  const addPeriod = (period: Period): CountedLink => {
    jobs.push(...periodPages(views, period));
    return { label: period.label, href: siteHref(period.path), count: period.posts.length };
  };
  const years = byYear.map(({ year, posts }) => {
    const path = `archive/${year}/`;
    if (year === UNDATED) return { ...addPeriod({ path, heading: t.undated, label: t.undated, posts }), months: [] };
    const months = groupByMonth(posts).map(({ month, posts }) =>
      addPeriod({
        path: `${path}${month}/`,
        heading: t.yearMonth(Number(year), Number(month)),
        label: t.month(Number(month)),
        posts,
      }),
    );
    return { ...addPeriod({ path, heading: year, label: year, posts, hasMonthHeadings: true }), months };
  });
  const newest = byYear.slice(0, IN_INDEX.years).map(({ posts }) => posts.slice(-IN_INDEX.titlesPerYear).reverse());
  const key = fingerprint([years, newest.flat().map(({ hash }) => hash)]);
  const index = pageJob(views, 'archive', 'archive/', key, async () => ({
    meta: { title: t.archive },
    years: years.map((year, at) => ({ ...year, newest: (newest[at] ?? []).map((post) => views.post(post)) })),
  }));
  return [...jobs, index];
}
