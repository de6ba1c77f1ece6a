// From an old URL, which a stranger may have written, to a file that is safe on any system, gateway and host.
import { HOST_FILES, isSiteName } from '../../site-paths.ts';
import type { FeedFile } from '../site-data.ts';

const MAX = { depth: 12, nameBytes: 240, pathBytes: 600 };

/** Dot files and `..`, what Windows cannot store, and what macOS ignores when it compares names. */
const UNSAFE_NAME = /^$|^\.|[. ]$|[\\<>:"|?*\p{Cc}\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]|~\d/u;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;
/** Gateways and hosts serve these in place of other addresses. */
const FALLBACK_PAGE = /^(index|404|200|ipfs-404)\.html$/i;
/** More that hosts and repositories keep at the top. A page at `license/` is an ordinary one. */
const KEPT_AT_TOP = /^(README|LICEN[CS]E)(\.(md|txt))?$|^(_worker\.js|_routes\.json|favicon\.ico)$/;

/** Paths that are ours as soon as a blog has the posts, tags or files for them. */
const RESERVED = [
  /^(tags\/[^/]+\/|archive\/(\d{4}|undated)\/(\d\d\/)?|likes\/|replies\/|following\/)?(page\/\d+\/)?index\.html$/i,
  /^pagefind\//i,
  /^media\/[\da-f]{20}/i,
];
/** The names of ours at the top that are files, and not folders. */
const isOwnFileName = (name: string): boolean => isSiteName(name) && /[._]/.test(name);

export function isSafePath(file: string): boolean {
  const names = file.split('/');
  const [top = ''] = names;
  const isSafeName = (name: string, index: number): boolean => {
    const isFolderPage = name === 'index.html' && index === names.length - 1;
    const isStorable = !UNSAFE_NAME.test(name) && !WINDOWS_DEVICE.test(name);
    return isStorable && Buffer.byteLength(name) <= MAX.nameBytes && (isFolderPage || !FALLBACK_PAGE.test(name));
  };
  const isUsers = HOST_FILES.includes(top) || KEPT_AT_TOP.test(top);
  return !isUsers && names.length <= MAX.depth && Buffer.byteLength(file) <= MAX.pathBytes && names.every(isSafeName);
}

/** Whether a later post, or another setting, could bring a file of ours to this path. */
export function isReserved(file: string): boolean {
  const [top = ''] = file.split('/');
  const isFolderOfOurs = top === file && isSiteName(top);
  const isOursInOtherCase = !isSiteName(top) && isSiteName(top.toLowerCase());
  return isFolderOfOurs || isOursInOtherCase || isOwnFileName(top) || RESERVED.some((pattern) => pattern.test(file));
}

/** Only `.html` and `.htm` are served as pages everywhere, so any other name becomes a folder. */
export function pageFileOf(url: string): string {
  if (/\.html?$/.test(url)) return url;
  return url === '' || url.endsWith('/') ? `${url}index.html` : `${url}/index.html`;
}

/**
 * The feed for an old address, in the format that its name suggests; nothing where it would be served as something
 * else. `feed/` becomes the file `feed`, since a browser would run what a title holds if it were in an `index.html`.
 */
export function feedFileOf(url: string, hasSiteUrl: boolean): FeedFile | undefined {
  const path = url.replace(/\/$/, '');
  const [, extension] = /\.([^./]*)$/.exec(path) ?? [];
  if (extension === 'json') return hasSiteUrl ? { format: 'json', path } : undefined;
  if (extension !== undefined && !['xml', 'rss', 'atom'].includes(extension)) return undefined;
  const wasRss = /rss|index\.xml$/i.test(path) && !/atom/i.test(path);
  return { format: wasRss && hasSiteUrl ? 'rss' : 'atom', path };
}
