// The fields that `pack` adds for a blog that another generator made. Anyone may have written them, so all are bounded.
import { siteSettingsSchema } from '../config/settings.ts';
import { counted, oneLine, printable } from '../support/text.ts';
import { isNone, isObject, shown } from './schemas.ts';

const ROLES = ['page', 'about', 'unlisted'] as const;

/** What an article is, where it is no ordinary post. */
export type Role = (typeof ROLES)[number];

export interface MovedArticle {
  role?: Role | undefined;
  authors?: string[] | undefined;
  /** From the blog's top, and not percent-encoded. Whether each can be a file is for the site's plan to say. */
  oldUrls?: string[] | undefined;
}

/** What a root says of its site. */
export interface SiteIdentity {
  /** Any language tag. */
  language?: string | undefined;
  url?: string | undefined;
  timeZone?: string | undefined;
  authors?: string[] | undefined;
  feedUrls?: string[] | undefined;
}

type Report = (message: string) => void;

const BOUNDS = {
  authors: { count: 32, length: 200 },
  old_urls: { count: 100, length: 500 },
  feed_urls: { count: 16, length: 500 },
};
const MAX_VALUE_LENGTH = 500;
const LANGUAGE_TAG = /^[a-z]{2,3}(-[a-z\d]{1,8}){0,5}$/i;

function readTexts(json: Record<string, unknown>, field: keyof typeof BOUNDS, report: Report): string[] | undefined {
  if (isNone(json[field])) return undefined;
  const { count, length } = BOUNDS[field];
  const values = [json[field]].flat();
  const isFit = (value: unknown): value is string =>
    typeof value === 'string' && value.length <= length && printable(value) === value;
  const texts = values.slice(0, count).filter(isFit);
  if (texts.length < values.length) {
    const skipped = counted(values.length - texts.length, 'value was', 'values were');
    report(`In ${field}, ${skipped} skipped: it holds up to ${count} plain texts of up to ${length} characters`);
  }
  return texts.length > 0 ? [...new Set(texts)] : undefined;
}

function readAuthors(json: Record<string, unknown>, report: Report): string[] | undefined {
  const names = readTexts(json, 'authors', report)?.map(oneLine).filter(Boolean);
  return names?.length ? names : undefined;
}

/** Reads an article's added fields. What is refused is reported, and the rest is kept. */
export function readMovedArticle(json: Record<string, unknown>, report: Report): MovedArticle {
  const role = ROLES.find((name) => name === json.role);
  if (!role && !isNone(json.role) && json.role !== 'post')
    report(`The role ${shown(json.role)} was skipped: it is none of ${ROLES.join(', ')}`);
  return { role, authors: readAuthors(json, report), oldUrls: readTexts(json, 'old_urls', report) };
}

function toLanguageTag(text: string): string | undefined {
  const tag = text.replaceAll('_', '-').replace(/^[a-z]+/i, (primary) => primary.toLowerCase());
  return LANGUAGE_TAG.test(tag) ? tag : undefined;
}

/** Reads a root's `site`. Its address and zone must pass as the settings that they stand in for. */
export function readSiteIdentity(site: unknown, report: Report): SiteIdentity {
  if (!isObject(site)) {
    if (!isNone(site)) report("The root's site was skipped: it is not a JSON object");
    return {};
  }
  const read = (field: string, expected: string, parse: (text: string) => string | undefined): string | undefined => {
    const value = site[field];
    if (isNone(value)) return undefined;
    const isText = typeof value === 'string' && value.length <= MAX_VALUE_LENGTH;
    const parsed = isText ? parse(value.trim()) : undefined;
    if (!parsed) report(`The site's ${field} was skipped: ${shown(value)} is not ${expected}`);
    return parsed;
  };
  const { siteUrl, timeZone } = siteSettingsSchema.shape;
  return {
    language: read('language', 'a language tag', toLanguageTag),
    url: read('url', 'a web address', (text) => siteUrl.safeParse(text).data),
    timeZone: read('time_zone', 'an IANA time zone', (text) => timeZone.safeParse(text).data),
    authors: readAuthors(site, report),
    feedUrls: readTexts(site, 'feed_urls', report),
  };
}
