// The writer's pages, such as About and Now.
import { siteHref } from '../../content/html.ts';
import type { Blog, Post } from '../load/blog.ts';
import type { Link } from '../page-data.ts';

export const ABOUT_PATH = 'about/';
/** Below the about page, so that it takes no name that an old URL or a file of the user's may have. */
export const VERIFY_PATH = 'about/verify/';

/** What the header has room for. The about page lists every page. */
const IN_HEADER = { pages: 4, titleLength: 24 };

/** The text of the about page. Of several, it is the oldest, and the others are ordinary pages. */
export const aboutOf = ({ standalone }: Blog): Post | undefined => standalone.find(({ role }) => role === 'about');

export const isPage = ({ role }: Post): boolean => role === 'page' || role === 'about';

/** Every page but the About, oldest first. */
export function pagesOf(blog: Blog): Post[] {
  const about = aboutOf(blog);
  return blog.standalone.filter((post) => isPage(post) && post !== about);
}

/** The pages for the header, less those that have the label or the address of a link in `others`. */
export function headerPages(blog: Blog, others: Link[]): Link[] {
  const links: Link[] = [];
  for (const { title, path } of pagesOf(blog)) {
    if (links.length === IN_HEADER.pages) break;
    const link = { label: title, href: siteHref(path) };
    const repeats = ({ label, href }: Link): boolean =>
      href === link.href || label.toLowerCase() === title.toLowerCase();
    const fits = title !== '' && title.length <= IN_HEADER.titleLength;
    if (fits && ![...others, ...links].some(repeats)) links.push(link);
  }
  return links;
}
