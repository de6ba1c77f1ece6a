import { siteHref } from '../../content/html.ts';
import { addToGroup } from '../../support/collections.ts';
import { fingerprint } from '../../support/hash.ts';
import { compareText } from '../../support/text.ts';
import type { Post } from '../load/blog.ts';
import type { CountedLink } from '../page-data.ts';
import { archivePages, groupByYear, UNDATED } from './archive-pages.ts';
import type { PageJob } from './job.ts';
import { pageJob } from './page-job.ts';
import { pageTitle, paginate, type Slice } from './paginate.ts';
import type { Views } from './views.ts';

/** How many tags the home page names. */
const TOPICS = 8;

const cardsOf = (views: Views, { items }: Slice<Post>) => Promise.all(items.map((post) => views.card(post)));

function listPage(views: Views, heading: string, slice: Slice<Post>): PageJob {
  const { path, pager } = slice;
  const make = async () => ({
    meta: { title: pageTitle(heading, pager) },
    heading,
    pager,
    cards: await cardsOf(views, slice),
  });
  return pageJob(views, 'list', path, heading + views.keyOfSlice(slice), make, slice.items[0]);
}

function homePages(views: Views, tags: CountedLink[]): PageJob[] {
  const topics = tags.toSorted((a, b) => b.count - a.count).slice(0, TOPICS);
  const masthead = { profile: views.profile(), counts: views.sections.counts(), topics };
  return paginate('', views.blog.posts, views.settings.pageSize, views.t).map((slice) =>
    slice.path
      ? listPage(views, '', slice)
      : pageJob(views, 'home', '', views.keyOfSlice(slice) + fingerprint(masthead), async () => ({
          meta: { image: views.blog.banner },
          ...masthead,
          pager: slice.pager,
          cards: await cardsOf(views, slice),
        })),
  );
}

function groupByTag(posts: Post[]): { slug: string; label: string; posts: Post[] }[] {
  const groups = new Map<string, Post[]>();
  for (const post of posts) for (const { slug } of post.tags) addToGroup(groups, slug, post);
  const tags = Array.from(groups, ([slug, tagged]) => {
    // The oldest post's spelling names the tag, so that no later post changes its pages.
    const [oldest] = tagged;
    const label = oldest?.tags.find((tag) => tag.slug === slug)?.name as string;
    return { slug, label, posts: tagged };
  });
  return tags.sort((a, b) => compareText(a.slug, b.slug));
}

/** Every page that lists posts, and the search page, whose filters list the same tags and years. */
export function listPages(views: Views): PageJob[] {
  const { t, blog, settings } = views;
  const byYear = groupByYear(blog.posts);
  const tags = groupByTag(blog.posts);
  const pathOf = (slug: string): string => `tags/${views.tagFolder(slug)}/`;
  const index = tags.map(({ slug, label, posts }) => ({ label, href: siteHref(pathOf(slug)), count: posts.length }));
  const filters = {
    tags: tags.map(({ slug, label }) => ({ value: slug, label })),
    years: byYear.map(({ year }) => year).filter((year) => year !== UNDATED),
  };

  return [
    ...homePages(views, index),
    ...archivePages(views, byYear),
    ...tags.flatMap(({ slug, label, posts }) =>
      paginate(pathOf(slug), posts, settings.pageSize, t).map((slice) => listPage(views, `#${label}`, slice)),
    ),
    pageJob(views, 'tags', 'tags/', fingerprint(index), async () => ({ meta: { title: t.tags }, tags: index })),
    pageJob(views, 'search', 'search/', fingerprint(filters), async () => ({ meta: { title: t.search }, ...filters })),
  ];
}
