// Files that a generator may have made posts of, and that cannot be packed as posts.
import { type Cause, leftOut } from '../report.ts';

const OTHER_MARKUP = /\.(textile|org|ad|adoc|asciidoc|rst|rmd|rmarkdown|qmd|ipynb|mdoc|markdoc|pandoc|pdc|typ)$/i;
/** Layouts and lists are written in these too. Of Astro's components, only those in `pages/` are published. */
const TEMPLATE = /\.(html?|njk|liquid|webc|vto|ejs|hbs|mustache|haml|pug|11ty\.[cm]?[jt]sx?)$|\/pages\/.*\.astro$/i;

const FRONT_MATTER = /^\s*(---|\+\+\+)\w*[ \t]*(?=\r?\n)[\s\S]*?\n\1[ \t]*(\r?\n|$)/;
const NOT_PROSE = /<(script|style)\b[\s\S]*?(<\/\1>|$)|\{[{%#][\s\S]*?([}%#]\}|$)|<[^>]*(>|$)/gi;
const DATE_IN_PATH = /\d{4}[-/]\d\d[-/]\d\d/;
const DATE_FIELD = /^\s*"?(date|pubDate)"?\s*[:=]\s*["']?\d/m;
const PAGINATION_FIELD = /^\s*"?pagination"?\s*[:=]/m;
const LISTS_POSTS =
  /\bcollections(\.\w|\[| *(\||-?%\}))|\bsite\.posts\b|\bget(Collection|StaticPaths)\b|\b(Astro|import\.meta)\.glob\b/;
const SERVICE_PAGE = /(^|\/)(404|feed|rss|atom|sitemap|robots|search|offline)\.[^/]+$/i;

export const isOtherFormat = (file: string): boolean => OTHER_MARKUP.test(file) || TEMPLATE.test(file);

/** Whether a template only arranges other files. One with a date of its own is a post, whatever code it has. */
function isScaffolding(file: string, text: string): boolean {
  const body = text.replace(FRONT_MATTER, '');
  const frontMatter = text.slice(0, text.length - body.length);
  if (PAGINATION_FIELD.test(frontMatter) || SERVICE_PAGE.test(file)) return true;
  if (DATE_FIELD.test(frontMatter) || DATE_IN_PATH.test(file)) return false;
  return LISTS_POSTS.test(text) || !/\p{L}/u.test(body.replace(NOT_PROSE, ''));
}

/** Why a file in another format, which lies among the content, is left out. */
export function whyNotPacked(file: string, read: (file: string) => string): Cause {
  return leftOut(TEMPLATE.test(file) && isScaffolding(file, read(file)) ? 'skipped-template' : 'skipped-other-format');
}
