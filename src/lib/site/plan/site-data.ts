import type { SiteSettings } from '../../config/settings.ts';
import { ROOT, siteHref } from '../../content/html.ts';
import { detectLanguage } from '../../content/language.ts';
import { pictureOf } from '../../content/media/types.ts';
import { truncate } from '../../support/text.ts';
import { accentStyle } from '../accent.ts';
import type { Blog } from '../load/blog.ts';
import type { SiteData } from '../page-data.ts';
import { RECORD_FILE } from '../record.ts';
import { STRINGS } from '../strings.ts';
import { FEEDS } from './feeds.ts';

export const FAVICON = 'favicon.svg';
export const SEARCH_DIR = 'pagefind';
const MAX_NAME = 200;

function languageOf({ posts, root }: Blog): 'en' | 'zh' {
  const known =
    posts.length > 0
      ? posts.map(({ lang }) => lang).filter(Boolean)
      : [detectLanguage(`${root.nickname} ${root.introduction}`).lang];
  return known.filter((lang) => /^zh\b/.test(lang ?? '')).length * 2 > known.length ? 'zh' : 'en';
}

/** Where a navigation link leads: out of the site as written, or to a path in it. */
function navHref(href: string): string {
  if (href.includes(':')) return href;
  const [, path = '', rest = ''] = /^\.?\/?([^?#]*)(.*)$/s.exec(href) ?? [];
  return ROOT + (/(^|\/|\.\w+)$/.test(path) ? path : `${path}/`) + rest;
}

export function siteData(blog: Blog, settings: SiteSettings): SiteData {
  const language = settings.language === 'auto' ? languageOf(blog) : settings.language;
  const t = STRINGS[language];
  const nickname = truncate(blog.root.nickname, MAX_NAME);
  const title = settings.title || nickname || t.blog;
  const favicon = blog.icon?.renditions[0]?.path ?? FAVICON;
  const folders = ['archive', 'tags', 'about', 'search', 'likes', 'replies', 'following'] as const;
  const hrefs = {
    ...(Object.fromEntries(folders.map((name) => [name, siteHref(`${name}/`)])) as Record<
      (typeof folders)[number],
      string
    >),
    home: siteHref(''),
    feed: siteHref(FEEDS.atom.path),
    record: siteHref(RECORD_FILE),
    searchIndex: siteHref(`${SEARCH_DIR}/`),
  };
  return {
    ...{ title, language, t, hrefs },
    owner: { id: blog.root.uuid, name: nickname || title, icon: blog.icon && pictureOf(blog.icon) },
    favicon: { href: siteHref(favicon), type: favicon.endsWith('.svg') ? 'image/svg+xml' : 'image/png' },
    accentStyle: settings.accent && accentStyle(settings.accent),
    nav: [
      ...(['archive', 'tags', 'about'] as const).map((name) => ({ label: t[name], href: hrefs[name] })),
      ...settings.nav.map(({ label, href }) => ({ label, href: navHref(href) })),
    ],
    feeds: (settings.siteUrl ? Object.values(FEEDS) : [FEEDS.atom]).map(({ path, type }) => ({
      type,
      href: siteHref(path),
    })),
  };
}
