// Which paths in an output folder are pinpress's.
import { fingerprint } from '../support/hash.ts';

const SITE_NAMES = new Set(
  `posts page tags archive likes replies following about search media assets pagefind sitemaps index.html 404.html atom.xml
  rss.xml feed.json sitemap.xml robots.txt _redirects favicon.svg pinpress.json`.split(/\s+/),
);
const SITEMAP_PART = /^sitemap-(posts|pages)-\d+\.xml$/;

/** What hosts read from the folder that they deploy. pinpress writes none of these names. */
export const HOST_FILES: string[] = ['CNAME', '_headers', 'netlify.toml', 'vercel.json'];

/** In the head of every page that pinpress writes. */
export const GENERATOR_TAG = '<meta name="generator" content="pinpress">';

/** Whether a name at the top of a site is always pinpress's. Any other is the user's, unless a build recorded it. */
export const isSiteName = (name: string): boolean => SITE_NAMES.has(name) || SITEMAP_PART.test(name);

/** The folders above a file, outermost first, each with its closing slash. */
export function foldersAbove(file: string): string[] {
  return Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index + 1));
}

/** Stands for a file, or a folder with its closing slash. A list of the paths would give unlisted posts away. */
export const pathDigest = (path: string): string => fingerprint(path).slice(0, 12);

/** The digests by which a later build knows these files and their folders for its own. */
export function pathDigests(files: string[]): string[] {
  const elsewhere = files.filter((file) => !isSiteName(file.split('/', 1)[0] as string));
  const paths = new Set(elsewhere.flatMap((file) => [...foldersAbove(file), file]));
  return [...paths].map(pathDigest).sort();
}
