import path from 'node:path';
import { fieldsOf, textIn } from '../../front-matter/parse.ts';
import type { SourcePost } from '../generator.ts';
import { isOnAt, itemsAt, type SettingsTree, settingAt, textAt, textsAt } from '../shared/settings-tree.ts';
import { fromTop, strftime } from '../shared/urls.ts';
import { isTargeted } from './cascade.ts';
import type { HugoPage } from './content.ts';
import type { HugoSettings } from './settings.ts';

/** A section that a page lies in. */
export interface Section {
  name: string;
  slug: string;
}

/** Groups: the token's name, and the slice after it, as in `:sections[1:]`. */
const TOKEN = /:(\w+)(?:\[([^\]]*)\])?/g;
const DATE_TOKENS = new Map(
  Object.entries({
    year: '%Y',
    month: '%m',
    monthname: '%B',
    day: '%d',
    weekday: '%w',
    weekdayname: '%A',
    yearday: '%-j',
  }),
);
/** Any other token is a Go time layout, which spells out 2 January 2006. */
const GO_LAYOUT = /January|Jan|Monday|Mon|2006|002|0[1-6]|15|[12]/g;
const GO_LAYOUT_CODES: Record<string, string> = {
  January: '%B',
  Jan: '%b',
  Monday: '%A',
  Mon: '%a',
  '2006': '%Y',
  '06': '%y',
  '01': '%m',
  '1': '%-m',
  '02': '%d',
  '2': '%-d',
  '002': '%j',
  '15': '%H',
  '04': '%M',
  '05': '%S',
};
/** What Hugo takes as the date of a page that has none. */
const ZERO_DATE = new Date('0001-01-01T00:00Z');
const DATED_NAME = /^\d{4}-\d\d-\d\d(?:[-T]\d\d-\d\d-\d\d)?[ _-]*(.+)/;

/** Hugo's `urlize`, before percent-encoding. */
function urlize(text: string, site: SettingsTree): string {
  const plain = isOnAt(site, 'removePathAccents')
    ? text
        .normalize('NFD')
        .replace(/\p{Mn}/gu, '')
        .normalize('NFC')
    : text;
  const hyphenated = plain
    .replace(/[^\p{L}\p{Nd}\p{M}\s./\\_#+~@-]/gu, '')
    .trim()
    .replace(/(?<=-)\s+|\s+(?=-)/g, '')
    .replace(/\s+/g, '-');
  return isOnAt(site, 'disablePathToLower') ? hyphenated : hyphenated.toLowerCase();
}

function sliceOf(names: string[], slice = ':'): string {
  const [from = '', to] = slice.split(':');
  const indexOf = (bound: string): number => (bound === 'last' ? names.length - 1 : Number(bound));
  if (to === undefined) return names[indexOf(from)] ?? '';
  return names.slice(indexOf(from), to ? indexOf(to) : undefined).join('/');
}

function slugOf({ fields }: SourcePost, { name }: HugoPage, site: SettingsTree): string | undefined {
  const dateSources = textsAt(site, 'frontmatter', 'date').map((source) => source.toLowerCase());
  // Where the date comes from the file's name, so does the slug.
  const isFromName = dateSources.includes(':filename') && !(dateSources[0] !== ':filename' && fields.has('date'));
  return textIn(fields, 'slug') ?? (isFromName ? DATED_NAME.exec(name)?.[1] : undefined);
}

function expand(pattern: string, post: SourcePost, page: HugoPage, sections: Section[], site: SettingsTree): string {
  const slug = slugOf(post, page, site);
  const title = textIn(post.fields, 'title') ?? '';
  const texts = new Map(
    Object.entries({
      title,
      slug: slug ?? title,
      filename: page.name,
      contentbasename: page.name,
      slugorfilename: slug ?? page.name,
      slugorcontentbasename: slug ?? page.name,
      section: sections[0]?.name ?? '',
      sectionslug: sections[0]?.slug ?? '',
    }),
  );
  return pattern.replace(TOKEN, (_all, token: string, slice: string | undefined) => {
    const names = sections.map((section) => (token === 'sections' ? section.name : section.slug));
    const text = token === 'sections' || token === 'sectionslugs' ? sliceOf(names, slice) : texts.get(token);
    if (text !== undefined) return urlize(text, site);
    const format = DATE_TOKENS.get(token) ?? token.replace(GO_LAYOUT, (part) => GO_LAYOUT_CODES[part] ?? part);
    return strftime(format, post.date ?? ZERO_DATE);
  });
}

function patternFor(page: HugoPage, { permalinks }: SettingsTree): string | undefined {
  if (Array.isArray(permalinks))
    return textAt(
      permalinks.find((rule) => isTargeted(settingAt(rule, 'target'), page)),
      'pattern',
    );
  const section = page.folders[0] ?? '/';
  return textAt(permalinks, 'page', section) ?? textAt(permalinks, section);
}

/** The addresses that Hugo gave a page: its own, then its aliases. */
export function pageUrls(post: SourcePost, page: HugoPage, sections: Section[], settings: HugoSettings): string[] {
  const site = settings.of(page.language);
  const prefix = settings.prefixOf(page.language);
  const isUgly = isOnAt(site, 'uglyURLs') || isOnAt(site, 'uglyURLs', page.folders[0] ?? '');
  const ownUrl = (): string => {
    const written = textIn(post.fields, 'url');
    if (written && !written.includes('://')) {
      const url = fromTop(written.startsWith('/') ? '' : prefix, expand(written, post, page, sections, site));
      return path.posix.extname(url) ? url : fromTop(url, '/');
    }
    const pattern = patternFor(page, site);
    const parts = pattern
      ? [expand(pattern, post, page, sections, site)]
      : [...page.folders, slugOf(post, page, site) ?? page.name];
    const url = urlize(fromTop(prefix, ...parts), site);
    if (url.endsWith('.html')) return url;
    return isUgly ? url.replace(/\/?$/, '.html') : fromTop(url, '/');
  };
  const url = ownUrl();
  const aliases = textsAt(post.fields.get('aliases')).filter((alias) => !alias.includes('://'));
  const aliasUrls = aliases.map((alias) => {
    const target = alias.startsWith('/') ? fromTop(alias) : fromTop(url, '..', alias);
    return target.endsWith('.html') ? target : fromTop(target, '/');
  });
  return [url, ...aliasUrls];
}

/** The feed of each language's home page, and of each section in the default language. */
export function feedUrls(settings: HugoSettings, sections: string[]): string[] {
  return settings.languages.flatMap((language) => {
    const site = settings.of(language);
    const formatsOf = (kind: string): string[] =>
      itemsAt(site, 'outputs', kind).length > 0 ? textsAt(site, 'outputs', kind) : ['rss'];
    const feedsIn = (folder: string, kind: string): string[] =>
      formatsOf(kind)
        .filter((format) => /rss|atom|^feed$/i.test(format))
        .map((format) => settingAt(site, 'outputFormats', format))
        .map((format) => [textAt(format, 'path') ?? '', `${textAt(format, 'baseName') ?? 'index'}.xml`])
        .map((parts) => fromTop(settings.prefixOf(language), urlize(folder, site), ...parts));
    const sectionFeeds = language === settings.defaultLanguage ? sections : [];
    if (settings.isDisabled(language)) return [];
    return [...feedsIn('', 'home'), ...sectionFeeds.flatMap((section) => feedsIn(section, 'section'))];
  });
}

/** The term whose page was at `url`, in any taxonomy. */
export function termAt(url: string, settings: HugoSettings): string | undefined {
  const prefix = settings.languages
    .map((key) => settings.prefixOf(key))
    .find((start) => start && url.startsWith(start));
  const address = url.slice(prefix?.length ?? 0).replace(/(\/index\.html|\.html|\/)$/, '');
  const declared = [...fieldsOf(settings.of().taxonomies).values()].flatMap((plural) => textAt(plural) ?? []);
  const { permalinks } = settings.of();
  const folders = (declared.length > 0 ? declared : ['tags', 'categories']).map((plural) => {
    const pattern = textAt(permalinks, 'term', plural) ?? textAt(permalinks, plural) ?? plural;
    return fromTop(pattern.replace(/:.*/, ''));
  });
  const { dir, base } = path.posix.parse(address);
  return dir && folders.some((folder) => folder.replace(/\/$/, '') === dir) ? base : undefined;
}
