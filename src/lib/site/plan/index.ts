import type { Reader } from '../../archive/reader.ts';
import type { Settings } from '../../config/settings.ts';
import { escapeHtml, ROOT } from '../../content/html.ts';
import type { MediaLibrary } from '../../content/media/library.ts';
import { type Media, pathsOf } from '../../content/media/types.ts';
import { UsageError } from '../../support/errors.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Blog } from '../load/blog.ts';
import type { SiteData } from '../page-data.ts';
import { RECORD_FILE, writeRecord } from '../record.ts';
import { feedJob } from './feeds.ts';
import { type FileJob, type PageJob, textJob } from './job.ts';
import { listPages } from './list-pages.ts';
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

function mediaJobs(blog: Blog, { reader, library }: PlanOptions): FileJob[] {
  const comments = [...blog.replies.map(({ comment }) => comment), ...[...blog.threads.values()].flat()];
  const all: (Media | undefined)[] = [
    blog.icon,
    blog.banner,
    ...blog.following.map(({ icon }) => icon),
    ...[...blog.posts, ...comments].flatMap(({ media }) => media),
  ];
  const byPath = new Map(
    all.filter((media) => media !== undefined).map((media) => [pathsOf(media)[0] as string, media]),
  );
  // A media file's name holds its CID, so the key need only say how the file is treated.
  const keyOf = (media: Media): string => (media.kind !== 'image' && media.stripped ? 'stripped' : '');
  return [...byPath].map(([id, media]) => ({ id, key: keyOf(media), files: () => library.files(reader, media) }));
}

function letterIcon(title: string, colour = '#a63d24'): string {
  const letter = escapeHtml(/[\p{L}\p{N}]/u.exec(title)?.[0].toUpperCase() ?? '•');
  const text = `<text x="32" y="45" font-family="Georgia,serif" font-size="38" font-weight="700" text-anchor="middle" fill="#fff">${letter}</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64"><rect width="64" height="64" rx="14" fill="${colour}"/>${text}</svg>\n`;
}

function checkNav({ site, pages, files }: Plan, themeFiles: string[]): void {
  for (const { label, href } of site.nav.filter((link) => link.href.startsWith(ROOT))) {
    const file = href
      .slice(ROOT.length)
      .replace(/[?#].*/s, '')
      .replace(/(^|\/)$/, '$1index.html');
    const isFile = (path: string): boolean => path === file || encodeURI(path) === file;
    const others = [...themeFiles, ...site.feeds.map((feed) => feed.href.slice(ROOT.length))];
    if (others.some(isFile) || [pages, files].some((jobs) => jobs.findLast(({ id }) => isFile(id)))) continue;
    throw new UsageError(
      `The navigation link "${label}" leads to ${file}, which is not in the site.`,
      'Correct it under "nav" in the settings; a link to another site starts with https://.',
    );
  }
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
  const files = [
    ...mediaJobs(blog, options),
    feedJob(views, siteKey),
    ...(siteUrl ? sitemapJobs(siteUrl, pages) : []),
    ...Object.entries(texts)
      .filter(([path]) => path === RECORD_FILE || !theme.files.includes(path))
      .map(([path, text]) => textJob(path, fingerprint(text), () => text)),
  ];
  const plan = { site, siteKey, pages, files };
  checkNav(plan, theme.files);
  return plan;
}
