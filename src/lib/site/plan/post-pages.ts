import { POSTS_PER_BATCH } from '../../config/batch-sizes.ts';
import { directionOf } from '../../content/direction.ts';
import { siteHref } from '../../content/html.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import type { JobBatch, PageJob } from './job.ts';
import { ABOUT_PATH, aboutOf } from './own-pages.ts';
import { pageJob } from './page-job.ts';
import { personView } from './person-view.ts';
import { coverOf, firstImage, type Views } from './views.ts';

/** A post gets a table of contents from this many headings and minutes of reading. */
const MIN_HEADINGS = 3;
const MIN_MINUTES = 2;

/** The page of each post, with its comments, its likes and links to its neighbours. */
export function postPages(views: Views): JobBatch<PageJob>[] {
  const { posts, standalone, threads, likers, bodyOf } = views.blog;
  const about = aboutOf(views.blog);
  const neighbour = (post: Post | undefined) => {
    if (!post) return undefined;
    const label = views.label(post);
    return { href: siteHref(post.path), label, lang: post.lang, dir: directionOf(label, post.dir) };
  };

  /** Covers all of a post's page but its neighbours. */
  const ownKey = (post: Post): string => {
    const key = post === about ? views.keyOf(post) + ABOUT_PATH : views.keyOf(post);
    const comments = threads.get(post.key);
    const people = likers.get(post.key);
    if (!comments?.length && !people?.length) return key;
    const commentKeys = comments?.map((comment) => [views.keyOf(comment), comment.author]);
    return `${key}:${fingerprint([commentKeys ?? [], people ?? []])}`;
  };

  const postPage = (post: Post, older?: Post, newer?: Post): PageJob => {
    const canonicalPath = post === about ? ABOUT_PATH : undefined;
    const comments = threads.get(post.key) ?? [];
    const people = likers.get(post.key) ?? [];
    const key = `${ownKey(post)}:${older?.hash}:${newer?.hash}`;

    const make = async () => {
      const body = await bodyOf(post);
      const view = views.post(post);
      const outline = body.headings
        .filter(({ level, text }) => level <= 3 && text)
        .map((heading) => ({ ...heading, dir: directionOf(heading.text, post.dir) }));
      return {
        meta: {
          title: view.label,
          description: post.summary || view.label,
          lang: post.lang,
          image: coverOf(post) ?? firstImage(post),
          noindex: post.role === 'unlisted',
          canonicalPath,
        },
        post: { ...view, title: body.title, ...views.body(post, body) },
        contents: outline.length >= MIN_HEADINGS && post.minutes >= MIN_MINUTES ? outline : [],
        comments: comments.map((comment) => views.comment(comment)),
        likers: people.map(personView),
        older: neighbour(older),
        newer: neighbour(newer),
      };
    };
    return pageJob(views, 'post', post.path, key, make, post.role ? undefined : post);
  };

  const batchFrom = (start: number): JobBatch<PageJob> => {
    const end = start + POSTS_PER_BATCH;
    const inBatch = posts.slice(start, end);
    const beforeTags = inBatch.filter((post) => views.sections.isBeforeTags(post)).length;
    return {
      id: `posts-${start}`,
      key: fingerprint(`${posts[start - 1]?.hash}:${posts[end]?.hash}:${beforeTags}:${inBatch.map(ownKey).join()}`),
      jobs: () => inBatch.map((post, index) => postPage(post, posts[start + index - 1], posts[start + index + 1])),
    };
  };
  const batchCount = Math.ceil(posts.length / POSTS_PER_BATCH);
  return [
    {
      id: 'standalone',
      key: fingerprint(standalone.map((post) => postPage(post).key).join()),
      jobs: () => standalone.map((post) => postPage(post)),
    },
    ...Array.from({ length: batchCount }, (_, index) => batchFrom(index * POSTS_PER_BATCH)),
  ];
}
