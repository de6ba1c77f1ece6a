import { DEFAULT_LOCALE, LOCALES, type Locale, localeOf } from '../../config/locales.ts';
import type { SiteSettings } from '../../config/settings.ts';
import { ROOT, siteHref } from '../../content/html.ts';
import { detectLanguage } from '../../content/language.ts';
import { pictureOf } from '../../content/media/types.ts';
import { truncate } from '../../support/text.ts';
import { accentStyle } from '../accent.ts';
import type { Blog } from '../load/blog.ts';
import { stringsFor } from '../locales/index.ts';
import type { SiteData } from '../page-data.ts';
import { RECORD_FILE } from '../record.ts';
import { headerPages, VERIFY_PATH } from './own-pages.ts';

export type PageSettings = Omit<SiteSettings, 'hide'>;

export const FAVICON = 'favicon.svg';
export const SEARCH_DIR = 'pagefind';
const MAX_NAME = 200;

export const FEEDS = {
  atom: { path: 'atom.xml', type: 'application/atom+xml' },
  rss: { path: 'rss.xml', type: 'application/rss+xml' },
  json: { path: 'feed.json', type: 'application/feed+json' },
};

/** A feed's format, and the file that holds it. */
export interface FeedFile {
  format: keyof typeof FEEDS;
  path: string;
}

/** Without a site URL, links are relative to the feed, which Atom alone allows. */
export function ownFeeds(siteUrl: string | undefined): FeedFile[] {
  const formats = siteUrl ? (['atom', 'rss', 'json'] as const) : (['atom'] as const);
  return formats.map((format) => ({ format, path: FEEDS[format].path }));
}

/** The locale of more than half of the posts whose language is known; with no posts, that of the profile. */
function majorityLocale({ posts, root }: Blog): Locale {
  const known =
    posts.length > 0
      ? posts.map(({ lang }) => lang).filter(Boolean)
      : [detectLanguage(`${root.nickname} ${root.introduction}`).lang];
  const locales = known.map(localeOf);
  const countIn = (locale: Locale): number => locales.filter((other) => other === locale).length;
  return LOCALES.find((locale) => countIn(locale) > known.length / 2) ?? DEFAULT_LOCALE;
}

/** Where a navigation link leads: out of the site as written, or to a path in it. */
function navHref(href: string): string {
  if (href.includes(':')) return href;
  const [, path = '', queryAndHash = ''] = /^\.?\/?([^?#]*)(.*)$/s.exec(href) ?? [];
  const isComplete = /(^|\/|\.\w+)$/.test(path); // Empty, or ending in a slash or an extension.
  return ROOT + (isComplete ? path : `${path}/`) + queryAndHash;
}

/** What every page of the site shares: its title, language, navigation and feeds. */
export function siteData(blog: Blog, settings: PageSettings): SiteData {
  const stated = settings.language === 'auto' ? blog.root.site.language : settings.language;
  const language = settings.language === 'auto' ? (localeOf(stated) ?? majorityLocale(blog)) : settings.language;
  const t = stringsFor(language, settings.strings);
  const nickname = truncate(blog.root.nickname, MAX_NAME);
  const title = settings.title || nickname || t.blog;
  const favicon = blog.icon?.renditions[0]?.path ?? FAVICON;
  const hrefs = {
    archive: siteHref('archive/'),
    tags: siteHref('tags/'),
    about: siteHref('about/'),
    verify: siteHref(VERIFY_PATH),
    search: siteHref('search/'),
    likes: siteHref('likes/'),
    replies: siteHref('replies/'),
    following: siteHref('following/'),
    home: siteHref(''),
    feed: siteHref(FEEDS.atom.path),
    record: siteHref(RECORD_FILE),
    searchIndex: siteHref(`${SEARCH_DIR}/`),
  };
  const feeds = ownFeeds(settings.siteUrl).map(({ format }) => FEEDS[format]);
  const sections = blog.posts.length > 0 ? (['archive', 'tags', 'about'] as const) : (['tags', 'about'] as const);
  const builtIn = sections.map((name) => ({ label: t[name], href: hrefs[name] }));
  const added = settings.nav.map(({ label, href }) => ({ label, href: navHref(href) }));
  return {
    title,
    language,
    dir: detectLanguage('', language).dir,
    contentLanguage: stated ?? language,
    authors: blog.root.site.authors ?? [],
    t,
    hrefs,
    owner: { id: blog.root.uuid, name: nickname || title, icon: blog.icon && pictureOf(blog.icon) },
    favicon: { href: siteHref(favicon), type: favicon.endsWith('.svg') ? 'image/svg+xml' : 'image/png' },
    accentStyle: settings.accent && accentStyle(settings.accent),
    nav: [...builtIn, ...headerPages(blog, [...builtIn, ...added]), ...added],
    feeds: feeds.map(({ path, type }) => ({ type, href: siteHref(path) })),
  };
}
