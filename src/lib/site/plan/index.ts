import type { Reader } from '../../archive/reader.ts';
import type { Settings } from '../../config/settings.ts';
import type { MediaLibrary } from '../../content/media/library.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Blog } from '../load/blog.ts';
import type { SiteData } from '../page-data.ts';
import { RECORD_FILE, writeRecord } from '../record.ts';
import { checkNav } from './check-nav.ts';
import { feedJob } from './feeds.ts';
import { type FileJob, type PageJob, textJob } from './job.ts';
import { letterIcon } from './letter-icon.ts';
import { listPages } from './list-pages.ts';
import { mediaJobs } from './media-jobs.ts';
import { postPages } from './post-pages.ts';
import { profilePages } from './profile-pages.ts';
import { FAVICON, siteData } from './site-data.ts';
import { sitemapJobs } from './sitemap.ts';
import { Views } from './views.ts';

export interface Plan {
  site: SiteData;
  /** Covers what all pages share. */
  siteKey: string;
  pages: PageJob[];
  files: FileJob[];
}

export interface PlanOptions {
  settings: Settings;
  reader: Reader;
  library: MediaLibrary;
  /** The hash of the user's theme, and the files that it adds. */
  theme: { hash: string | null; files: string[] };
}

/** Every file of the site but the theme's assets and the search index. Nothing is rendered yet. */
export function planSite(blog: Blog, options: PlanOptions): Plan {
  const { settings, theme } = options;
  const { siteUrl } = settings;
  const site = siteData(blog, settings);
  const siteKey = fingerprint([{ ...site, t: undefined }, siteUrl]);
  const views = new Views(blog, settings, site);
  const pages = [...postPages(views), ...listPages(views), ...profilePages(views)];
  const texts = {
    [RECORD_FILE]: writeRecord(blog, settings, theme),
    _redirects: '/* /404.html 404\n',
    'robots.txt': `User-agent: *\nAllow: /\n${siteUrl ? `Sitemap: ${siteUrl}sitemap.xml\n` : ''}`,
    ...(blog.icon ? {} : { [FAVICON]: letterIcon(site.title, settings.accent) }),
  };
  const isReplacedByTheme = (path: string): boolean => path !== RECORD_FILE && theme.files.includes(path);
  const files = [
    ...mediaJobs(blog, options.reader, options.library),
    feedJob(views, siteKey),
    ...(siteUrl ? sitemapJobs(siteUrl, pages, blog.posts) : []),
    ...Object.entries(texts)
      .filter(([path]) => !isReplacedByTheme(path))
      .map(([path, text]) => textJob(path, fingerprint(text), () => text)),
  ];
  checkNav(site, [...files, ...pages], theme.files);
  return { site, siteKey, pages, files };
}
