// Jekyll and Hexo make a page of any HTML file with front matter. Some of those are writing, and the rest templates.
import type { Listing } from '../../source/files.ts';

const FRONT_MATTER = /^\s*---[ \t]*\r?\n[\s\S]*?^---[ \t]*$/m;
/** A page with a loop, a form or a document of its own is made by its code. */
const PAGE_CODE = /\{%-?\s*for\b|<%|<(form|input|canvas|html)\b/i;
const NOT_PROSE = /<(script|style|h1)\b[\s\S]*?<\/\1>|<!--[\s\S]*?-->|\{%[\s\S]*?%\}|\{\{[\s\S]*?\}\}|<[^>]*>/gi;
const SERVICE_PAGE = /(^|\/)(\d{3}|offline|search|sitemap|thanks)(\/index)?\.html$/;

export function isHtmlPage({ read }: Listing, file: string): boolean {
  return file.endsWith('.html') && FRONT_MATTER.exec(read(file))?.index === 0;
}

/** Whether a file is an HTML page with no writing of its own. `source` is the folder that is built. */
export function isHtmlTemplate({ read }: Listing, file: string, source: string): boolean {
  if (!file.endsWith('.html')) return false;
  const body = read(file).replace(FRONT_MATTER, '');
  const hasProse = /\p{L}/u.test(body.replace(NOT_PROSE, ''));
  return !hasProse || PAGE_CODE.test(body) || SERVICE_PAGE.test(file) || file === `${source}index.html`;
}
