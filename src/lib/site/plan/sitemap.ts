import { escapeHtml, ROOT, siteHref } from '../../content/html.ts';
import { fingerprint } from '../../support/hash.ts';
import { isoSeconds } from '../../support/time.ts';
import type { Post } from '../load/blog.ts';
import { type FileJob, textJob } from './job.ts';

/** Far below the protocol's 50,000, so that a new post rewrites a small file. */
const URLS_PER_FILE = 2000;

/** The element of each entry, by the document's root element. */
const ENTRY_ELEMENT = { urlset: 'url', sitemapindex: 'sitemap' };

interface Sitemap {
  file: string;
  root: keyof typeof ENTRY_ELEMENT;
  paths: string[];
}

function xmlOf({ root, paths }: Sitemap, siteUrl: string, changedAt: Map<string, number | undefined>): string {
  const element = ENTRY_ELEMENT[root];
  const lines = paths.map((path) => {
    const url = siteUrl + siteHref(path).slice(ROOT.length);
    const time = changedAt.get(path);
    const lastmod = time === undefined ? '' : `<lastmod>${isoSeconds(time)}</lastmod>`;
    return `<${element}><loc>${escapeHtml(url)}</loc>${lastmod}</${element}>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines.join('')}</${root}>\n`;
}

function split(name: string, paths: string[]): Sitemap[] {
  return Array.from({ length: Math.ceil(paths.length / URLS_PER_FILE) }, (_, index) => ({
    // At the top, since a sitemap may list only what lies in or below its own folder.
    file: `sitemap-${name}-${index + 1}.xml`,
    root: 'urlset',
    paths: paths.slice(index * URLS_PER_FILE, (index + 1) * URLS_PER_FILE),
  }));
}

function sitemapsOf(paths: string[]): Sitemap[] {
  if (paths.length <= URLS_PER_FILE) return [{ file: 'sitemap.xml', root: 'urlset', paths }];
  const posts = paths.filter((path) => path.startsWith('posts/'));
  // Numbered list pages only lead to posts, and each new one would shift all that follow it.
  const others = paths.filter((path) => !path.startsWith('posts/') && !/(^|\/)page\/\d+\/$/.test(path));
  const parts = [...split('posts', posts), ...split('pages', others)];
  return [...parts, { file: 'sitemap.xml', root: 'sitemapindex', paths: parts.map(({ file }) => file) }];
}

/** The jobs that write `sitemap.xml`, which in a large site is an index of several sitemaps. */
export function sitemapJobs(siteUrl: string, pages: { id: string }[], posts: Post[] = []): FileJob[] {
  const changedAt = new Map(posts.map(({ path, time, updated }) => [path, updated?.time ?? time]));
  const paths = pages.filter(({ id }) => id.endsWith('index.html')).map(({ id }) => id.slice(0, -'index.html'.length));
  return sitemapsOf(paths).map((sitemap) => {
    const times = sitemap.paths.map((path) => changedAt.get(path));
    const key = fingerprint(siteUrl + sitemap.root + sitemap.paths.join() + times.join());
    return textJob(sitemap.file, key, () => xmlOf(sitemap, siteUrl, changedAt));
  });
}
