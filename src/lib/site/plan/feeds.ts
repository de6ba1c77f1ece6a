import { fingerprint } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import { feedEntry, idOf, uuidOf } from './feed-entry.ts';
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
  const { posts, root } = views.blog;
  const newest = posts.slice(-FEED_LENGTH).reverse();
  const [oldest] = posts;
  const fallbackName = (): string => (oldest ? idOf(oldest, '') : views.site.title);
  const id = uuidOf(root.uuid ?? fallbackName());
  return {
    id: 'feeds',
    key: fingerprint([siteKey, id, views.description, newest.map((post) => views.keyOf(post))]),
    files: () => feedFiles(views, newest, id),
  };
}
