import { siteHref } from '../../content/html.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import type { PageJob } from './job.ts';
import { firstImage, personView, type Views } from './views.ts';

const MIN_HEADINGS = 3;
const MIN_MINUTES = 2;

export function postPages(views: Views): PageJob[] {
  const { posts, threads, likers, bodyOf } = views.blog;
  const neighbour = (post: Post | undefined) =>
    post && { href: siteHref(post.path), label: views.label(post), lang: post.lang, dir: post.dir };

  return posts.map((post, index) => {
    const [older, newer] = [posts[index - 1], posts[index + 1]];
    const comments = threads.get(post.key) ?? [];
    const people = likers.get(post.key) ?? [];
    const talk =
      comments.length + people.length > 0
        ? fingerprint([comments.map((comment) => [views.keyOf(comment), comment.author]), people])
        : '';

    return views.page('post', post.path, `${views.keyOf(post)}:${older?.hash}:${newer?.hash}:${talk}`, async () => {
      const body = await bodyOf(post);
      const view = views.post(post);
      const outline = body.headings.filter(({ level, text }) => level <= 3 && text);
      return {
        meta: { title: view.label, description: post.summary || view.label, lang: post.lang, image: firstImage(post) },
        post: { ...view, title: body.title, ...views.body(post, body) },
        contents: outline.length >= MIN_HEADINGS && post.minutes >= MIN_MINUTES ? outline : [],
        comments: comments.map((comment) => views.comment(comment)),
        likers: people.map(personView),
        older: neighbour(older),
        newer: neighbour(newer),
      };
    });
  });
}
