import { fingerprint } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import { feedEntry } from './feed-entry.ts';
import { entryId, feedId } from './feed-ids.ts';
import type { FileJob, SiteFile } from './job.ts';
import type { Views } from './views.ts';

const FEED_LENGTH = 20;

export const FEEDS = {
  atom: { path: 'atom.xml', type: 'application/atom+xml' },
  rss: { path: 'rss.xml', type: 'application/rss+xml' },
  json: { path: 'feed.json', type: 'application/feed+json' },
};

async function feedFiles(views: Views, posts: Post[], id: string): Promise<SiteFile[]> {
  const { atom, rss, json } = await import('./feed-formats.ts');
  const { site, settings, description } = views;
  // Without a site URL, links are relative to the feed, which Atom alone allows.
  const home = settings.siteUrl ?? './';
  const entries = await Promise.all(posts.map((post) => feedEntry(views, post, home)));
  const feed = { id, site, description, home, entries };
  const file = (path: string, format: typeof atom): SiteFile => ({
    path,
    content: Buffer.from(format(feed, home + path)),
  });
  if (!settings.siteUrl) return [file(FEEDS.atom.path, atom)];
  return [file(FEEDS.atom.path, atom), file(FEEDS.rss.path, rss), file(FEEDS.json.path, json)];
}

/** The job that writes the feeds of the newest posts. */
export function feedJob(views: Views, siteKey: string): FileJob {
  const { posts } = views.blog;
  const newest = posts.slice(-FEED_LENGTH).reverse();
  const id = feedId(views);
  const entryKeys = newest.map((post) => entryId(views, post) + views.keyOf(post));
  return {
    id: 'feeds',
    key: fingerprint([siteKey, id, views.description, entryKeys]),
    files: () => feedFiles(views, newest, id),
  };
}
