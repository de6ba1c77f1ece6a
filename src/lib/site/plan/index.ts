import type { Reader } from '../../archive/reader.ts';
import type { Settings } from '../../config/settings.ts';
import type { MediaLibrary } from '../../content/media/library.ts';
import type { Diagnostic } from '../../support/diagnostics.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Blog, Post } from '../load/blog.ts';
import type { SiteData } from '../page-data.ts';
import { RECORD_FILE, type ThemeFacts, writeRecord } from '../record.ts';
import { checkNav } from './check-nav.ts';
import { feedJob } from './feeds.ts';
import { type FileJob, inBatches, type JobBatch, type PageJob, textJob } from './job.ts';
import { letterIcon } from './letter-icon.ts';
import { listPages } from './list-pages.ts';
import { mediaJobs } from './media-jobs.ts';
import { planOldUrls } from './old-urls/index.ts';
import { aboutOf } from './own-pages.ts';
import { postPages } from './post-pages.ts';
import { profilePages } from './profile-pages.ts';
import { renamingWarnings } from './renamed-folders.ts';
import { FAVICON, ownFeeds } from './site-data.ts';
import { sitemapJobs } from './sitemap.ts';
import { Views } from './views.ts';

export interface Plan {
  site: SiteData;
  /** Covers what all pages share. */
  siteKey: string;
  pages: JobBatch<PageJob>[];
  files: JobBatch<FileJob>[];
  warnings: Diagnostic[];
}

export interface PlanOptions {
  settings: Settings;
  reader: Reader;
  library: MediaLibrary;
  /** What the record says of the theme, and the files that it adds. */
  theme: { facts: ThemeFacts; files: string[] };
}

const fileOf = ({ path }: Post): string => `${path}index.html`;

/** Leaves out unlisted posts, and the About, whose main address is the about page. */
function pagesForSitemap(blog: Blog, otherPages: PageJob[]): { id: string }[] {
  const about = aboutOf(blog);
  const ownPages = blog.standalone.filter((post) => post.role !== 'unlisted' && post !== about);
  return [...[...ownPages, ...blog.posts].map((post) => ({ id: fileOf(post) })), ...otherPages];
}

/** Every file of the site but the theme's assets and the search index. Nothing is rendered yet. */
export function planSite(blog: Blog, options: PlanOptions): Plan {
  const { theme } = options;
  const views = new Views(blog, options.settings);
  const { site, settings } = views;
  const { siteUrl } = settings;
  const otherPages = [...listPages(views), ...profilePages(views)];
  const texts = {
    _redirects: '/* /404.html 404\n',
    'robots.txt': `User-agent: *\nAllow: /\n${siteUrl ? `Sitemap: ${siteUrl}sitemap.xml\n` : ''}`,
    ...(blog.icon ? {} : { [FAVICON]: letterIcon(site.title, settings.accent) }),
  };
  const feeds = ownFeeds(siteUrl);
  const files = [
    ...mediaJobs(blog, options.reader, options.library),
    feedJob(views, feeds),
    ...(siteUrl ? sitemapJobs(siteUrl, pagesForSitemap(blog, otherPages), blog.inOrder) : []),
    ...Object.entries(texts)
      .filter(([path]) => !theme.files.includes(path))
      .map(([path, text]) => textJob(path, fingerprint(text), () => text)),
  ];
  const postFiles = (): string[] => [...blog.standalone, ...blog.posts].map(fileOf);
  const old = planOldUrls(views, () => [...theme.files, ...postFiles(), ...otherPages.map(({ id }) => id)]);
  const record = writeRecord(blog, options.settings, theme, old.files);
  const allFiles = [...files, ...old.jobs, textJob(RECORD_FILE, fingerprint(record), () => record)];
  checkNav(site, [...otherPages, ...allFiles], () => [...theme.files, ...old.files, ...postFiles()]);
  const pages = [...postPages(views), ...inBatches(otherPages)];
  const warnings = [...renamingWarnings(views.renamed), ...old.warnings];
  return { site, siteKey: views.key, pages, files: inBatches(allFiles), warnings };
}
