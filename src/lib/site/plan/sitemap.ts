import { escapeHtml, ROOT, siteHref } from '../../content/html.ts';
import { fingerprint } from '../../support/hash.ts';
import { type FileJob, type PageJob, textJob } from './job.ts';

/** Far below the protocol's 50,000, so that a new post rewrites a small file. */
const URLS_PER_FILE = 2000;

function document(root: string, element: string, siteUrl: string, paths: string[]): string {
  const lines = paths.map(
    (path) => `<${element}><loc>${escapeHtml(siteUrl + siteHref(path).slice(ROOT.length))}</loc></${element}>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines.join('')}</${root}>\n`;
}

function chunks(name: string, paths: string[]): [file: string, paths: string[]][] {
  return Array.from({ length: Math.ceil(paths.length / URLS_PER_FILE) }, (_, index) => [
    `sitemaps/${name}-${index + 1}.xml`,
    paths.slice(index * URLS_PER_FILE, (index + 1) * URLS_PER_FILE),
  ]);
}

export function sitemapJobs(siteUrl: string, pages: PageJob[]): FileJob[] {
  const paths = pages.filter(({ id }) => id.endsWith('index.html')).map(({ id }) => id.slice(0, -'index.html'.length));
  const job = (file: string, root: string, element: string, listed: string[]): FileJob =>
    textJob(file, fingerprint(siteUrl + root + listed.join()), () => document(root, element, siteUrl, listed));
  if (paths.length <= URLS_PER_FILE) return [job('sitemap.xml', 'urlset', 'url', paths)];
  // Numbered list pages only lead to posts, and each new one would shift all that follow it.
  const others = paths.filter((path) => !path.startsWith('posts/') && !/(^|\/)page\/\d+\/$/.test(path));
  const parts = [
    ...chunks(
      'posts',
      paths.filter((path) => path.startsWith('posts/')),
    ),
    ...chunks('pages', others),
  ];
  return [
    ...parts.map(([file, listed]) => job(file, 'urlset', 'url', listed)),
    job(
      'sitemap.xml',
      'sitemapindex',
      'sitemap',
      parts.map(([file]) => file),
    ),
  ];
}
