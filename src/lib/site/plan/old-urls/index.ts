// Keeps the addresses that a blog had under another generator.
import type { Diagnostic } from '../../../support/diagnostics.ts';
import { fingerprint } from '../../../support/hash.ts';
import type { Post } from '../../load/blog.ts';
import { feedJob } from '../feeds.ts';
import { type FileJob, textJob } from '../job.ts';
import { ABOUT_PATH, aboutOf } from '../own-pages.ts';
import { FEEDS, type FeedFile, ownFeeds } from '../site-data.ts';
import type { Views } from '../views.ts';
import { Claims } from './claims.ts';
import { feedFileOf, pageFileOf } from './file-names.ts';
import { type Redirect, redirectPage } from './redirect-page.ts';

export interface OldUrls {
  jobs: FileJob[];
  files: string[];
  /** One for each reason why some were refused. */
  warnings: Diagnostic[];
}

function oldFeeds({ blog, settings }: Views, claims: Claims): FeedFile[] {
  const served = new Set(ownFeeds(settings.siteUrl).map(({ path }) => path));
  return (blog.root.site.feedUrls ?? []).flatMap((url) => {
    const feed = feedFileOf(url, settings.siteUrl !== undefined);
    if (!feed) claims.refuse(url, 'noFeed');
    if (!feed || served.has(feed.path)) return [];
    served.add(feed.path);
    // Without a site URL there is no RSS feed, and its name is free for the Atom one.
    const isFree = feed.path === FEEDS.rss.path;
    return claims.claim(url, feed.path, isFree) ? [feed] : [];
  });
}

function redirectJobs(views: Views, post: Post, to: string, claims: Claims): FileJob[] {
  const shared: Omit<Redirect, 'file'> = {
    to,
    label: views.label(post),
    notice: views.t.movedTo,
    lang: views.site.language,
    siteUrl: views.settings.siteUrl,
    noindex: post.role === 'unlisted',
  };
  const key = fingerprint(shared);
  const served = new Set([pageFileOf(to), pageFileOf(post.path)]);
  return (post.oldUrls ?? []).flatMap((url) => {
    if (served.has(pageFileOf(url))) return [];
    served.add(pageFileOf(url));
    const file = claims.claimPage(url, pageFileOf(url));
    return file ? [textJob(file, key, () => redirectPage({ ...shared, file }))] : [];
  });
}

/** The feeds and small pages at old URLs. `siteFiles` gives the site's pages and the theme's files; our other files are reserved. */
export function planOldUrls(views: Views, siteFiles: () => string[]): OldUrls {
  const { blog } = views;
  const moved = blog.inOrder.filter(({ oldUrls }) => oldUrls);
  if (moved.length === 0 && !blog.root.site.feedUrls) return { jobs: [], files: [], warnings: [] };

  const claims = new Claims(siteFiles());
  const feeds = oldFeeds(views, claims);
  const about = aboutOf(blog);
  const jobs = moved.flatMap((post) => redirectJobs(views, post, post === about ? ABOUT_PATH : post.path, claims));
  // The slash keeps its id apart from that of any job that is named after its file.
  if (feeds.length > 0) jobs.push({ ...feedJob(views, feeds), id: '/old feeds' });
  return { jobs: jobs.map((job) => ({ ...job, isAtOldUrl: true })), files: claims.files, warnings: claims.warnings() };
}
