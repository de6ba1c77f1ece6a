import { fingerprint } from '../../support/hash.ts';
import type { PageJob } from './job.ts';
import { ABOUT_PATH, aboutOf, pagesOf, VERIFY_PATH } from './own-pages.ts';
import { pageJob } from './page-job.ts';
import { pageTitle, paginate } from './paginate.ts';
import { personView } from './person-view.ts';
import type { Views } from './views.ts';

const QUOTES_PER_PAGE = 50;
const PEOPLE_PER_PAGE = 200;

function aboutPage(views: Views): PageJob {
  const { blog, t } = views;
  const own = aboutOf(blog);
  const about = {
    profile: views.profile(),
    root: blog.root.cid,
    gaps: blog.gaps,
    counts: views.sections.counts(),
    pages: pagesOf(blog).map((page) => {
      const { href, label, lang, labelDir } = views.post(page);
      return { href, label, lang, dir: labelDir };
    }),
  };
  return pageJob(views, 'about', ABOUT_PATH, fingerprint([about, own && views.keyOf(own)]), async () => ({
    meta: { title: t.about },
    ...about,
    text: own && { ...views.post(own), ...views.body(own, await blog.bodyOf(own)) },
  }));
}

/** The pages about the owner rather than about a post. */
export function profilePages(views: Views): PageJob[] {
  const { blog, t, settings } = views;
  const root = blog.root.cid;
  const likes = paginate('likes/', blog.likes, QUOTES_PER_PAGE, t).map(({ path, key, pager, items: liked }) => {
    const items = liked.map((item) => views.quote(item));
    return pageJob(views, 'likes', path, key + fingerprint(items), async () => ({
      meta: { title: pageTitle(t.likes, pager) },
      items,
      pager,
    }));
  });
  const replies = paginate('replies/', blog.replies, QUOTES_PER_PAGE, t).map(({ path, key, pager, items }) =>
    pageJob(
      views,
      'replies',
      path,
      key + fingerprint(items.map(({ to, comment }) => [views.quote(to), views.keyOf(comment)])),
      async () => ({
        meta: { title: pageTitle(t.replies, pager) },
        replies: items.map(({ to, comment }) => ({ to: views.quote(to), comment: views.comment(comment) })),
        pager,
      }),
    ),
  );
  const following = paginate('following/', blog.following, PEOPLE_PER_PAGE, t).map(({ path, key, pager, items }) =>
    pageJob(views, 'following', path, key + fingerprint(items), async () => ({
      meta: { title: pageTitle(t.following, pager) },
      people: items.map(personView),
      pager,
    })),
  );
  return [
    ...likes,
    ...replies,
    ...following,
    aboutPage(views),
    pageJob(views, 'verify', VERIFY_PATH, root, async () => ({ meta: { title: t.verify }, root })),
    pageJob(views, 'notFound', '404.html', '', async () => ({ meta: { title: t.notFound }, home: settings.siteUrl })),
  ];
}
