import { ROOT, siteHref, wayToTop } from '../../content/html.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import { feedEntry } from './feed-entry.ts';
import { entryId, feedId } from './feed-ids.ts';
import type { FileJob, SiteFile } from './job.ts';
import type { FeedFile } from './site-data.ts';
import type { Views } from './views.ts';

const FEED_LENGTH = 20;

async function feedFile(views: Views, posts: Post[], id: string, { format, path }: FeedFile): Promise<SiteFile> {
  const formats = await import('./feed-formats.ts');
  const { site, settings, description } = views;
  const home = settings.siteUrl ?? wayToTop(path);
  const entries = await Promise.all(posts.map((post) => feedEntry(views, post, home)));
  const selfUrl = home + siteHref(path).slice(ROOT.length);
  return { path, content: Buffer.from(formats[format]({ id, site, description, home, entries }, selfUrl)) };
}

/** The job that writes the newest posts to each of `feeds`. */
export function feedJob(views: Views, feeds: FeedFile[]): FileJob {
  const { posts } = views.blog;
  const newest = posts.slice(-FEED_LENGTH).reverse();
  const id = feedId(views);
  const entryKeys = newest.map((post) => entryId(views, post) + views.keyOf(post));
  return {
    id: 'feeds',
    key: fingerprint([views.key, id, views.description, entryKeys, feeds]),
    async files() {
      const files: SiteFile[] = [];
      // In turn, so that a post's body is rendered once for all of them.
      for (const feed of feeds) files.push(await feedFile(views, newest, id, feed));
      return files;
    },
  };
}
