import { escapeHtml, ROOT, siteHref, wayToTop } from '../../../content/html.ts';
import { sha256 } from '../../../support/hash.ts';
import { GENERATOR_TAG } from '../../site-paths.ts';

export interface Redirect {
  file: string;
  /** The path in the site that it leads to. */
  to: string;
  label: string;
  /** The words before the link, and their language. */
  notice: string;
  lang: string;
  siteUrl: string | undefined;
  noindex: boolean;
}

/** A refresh drops the fragment. Some hosts also serve a folder's page without the slash that its links count on. */
const SCRIPT = [
  'const link=document.links[0],path=location.pathname,',
  "lacksSlash=link.hasAttribute('data-in-folder')&&!/\\/(index\\.html)?$/.test(path),",
  "to=new URL(link.getAttribute('href'),location.origin+path+(lacksSlash?'/':''));",
  'location.replace(to.href+location.search+location.hash)',
].join('');
const POLICY = `default-src 'none'; script-src 'sha256-${sha256(SCRIPT).toString('base64')}'; base-uri 'none'`;

/** The small page at an old URL. It is no part of the theme, so that neither a theme nor a new post changes it. */
export function redirectPage({ file, to, label, notice, lang, siteUrl, noindex }: Redirect): string {
  const path = siteHref(to).slice(ROOT.length);
  const href = escapeHtml(wayToTop(file) + path);
  const inFolder = file.endsWith('/index.html') ? ' data-in-folder' : '';
  return [
    `<!doctype html><html lang="${lang}"><head><meta charset="utf-8">`,
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<meta name="color-scheme" content="light dark">',
    GENERATOR_TAG,
    noindex ? '<meta name="robots" content="noindex">' : '',
    `<title>${escapeHtml(label)}</title>`,
    `<link rel="canonical" href="${siteUrl ? escapeHtml(siteUrl + path) : href}">`,
    // A refresh waits for the page to load, by when the script has left it.
    `<meta http-equiv="refresh" content="0; url=${href}">`,
    `</head><body><p dir="auto">${escapeHtml(notice)} <a href="${href}" dir="auto"${inFolder}>${escapeHtml(label)}</a></p>`,
    `<script>${SCRIPT}</script></body></html>\n`,
  ].join('');
}
