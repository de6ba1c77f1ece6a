import path from 'node:path';
import { type Fields, fieldKey, fieldsOf, listIn, textIn } from '../../front-matter/parse.ts';
import type { SourcePost } from '../generator.ts';
import { valuesIn } from '../shared/jekyll-like.ts';
import {
  clockIn,
  DAY_MS,
  datePlaceholders,
  fillPermalink,
  type Placeholders,
  strftime,
  tidyUrls,
} from '../shared/urls.ts';
import type { JekyllPlace } from './layout.ts';

const STYLES = new Map([
  ['date', '/:categories/:year/:month/:day/:title:output_ext'],
  ['pretty', '/:categories/:year/:month/:day/:title/'],
  ['ordinal', '/:categories/:year/:y_day/:title:output_ext'],
  ['weekdate', '/:categories/:year/W:week/:short_day/:title:output_ext'],
  ['none', '/:categories/:title:output_ext'],
]);
const CALENDAR_FORMATS = {
  short_year: '%y',
  long_month: '%B',
  short_month: '%b',
  y_day: '%j',
  long_day: '%A',
  short_day: '%a',
};
export const DATE_PREFIX = /^\d{2,4}-\d\d?-\d\d?-/;
/** YAML takes a time like this for UTC. */
const TIME_WITHOUT_ZONE = /\d\d:\d\d:\d\d(\.\d+)?$/;
const TIME_WITH_ZONE = /:\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d?(:?\d\d)?|[A-Z]{3,4})$/;

const dashed = (text: string, unwanted: RegExp): string => text.replace(unwanted, '-').replace(/^-|-$/g, '');
const defaultSlug = (text: string): string => dashed(text, /[^\p{M}\p{L}\p{Nd}]+/gu).toLowerCase();
const prettySlug = (text: string): string => dashed(text, /[^\p{M}\p{L}\p{Nd}._~!$&'()+,;=@]+/gu);

function calendarPlaceholders(clock: Date): Placeholders {
  const weekday = clock.getUTCDay() || 7;
  // A week belongs to the year that its Thursday is in.
  const thursday = new Date(clock.getTime() + (4 - weekday) * DAY_MS);
  const week = String(Math.ceil(Number(strftime('%j', thursday)) / 7)).padStart(2, '0');
  return { ...datePlaceholders(clock, CALENDAR_FORMATS), w_year: strftime('%-Y', thursday), week, w_day: `${weekday}` };
}

/** Jekyll goes by the blog's zone, or else by that of the machine, which was UTC or the writer's own. */
function clocksOf({ fields, date: written, time }: SourcePost, zone: string | undefined): Date[] {
  if (!written) return [];
  const stated = textIn(fields, 'date') ?? '';
  if (TIME_WITH_ZONE.test(stated) && time !== undefined) return zone ? [clockIn(time, zone)] : [clockIn(time), written];
  // In quotes it is not UTC, and the quotes are not known here.
  return TIME_WITHOUT_ZONE.test(stated) ? [clockIn(written.getTime(), zone), written] : [written];
}

function namePlaceholders({ fields }: SourcePost, place: JekyllPlace): Placeholders {
  const { dir, name } = path.posix.parse(place.path);
  const slug = textIn(fields, 'slug') ?? name.replace(DATE_PREFIX, '');
  const listed = textIn(fields, 'categories')?.split(/\s+/) ?? valuesIn(fields, 'categories');
  const categories = [...place.categories, ...valuesIn(fields, 'category'), ...listed];
  const joined = (spell: (category: string) => string): string => [...new Set(categories.map(spell))].join('/');
  return {
    collection: place.collection,
    path: place.collection ? path.posix.join(dir, name) : dir,
    basename: name,
    name: defaultSlug(name),
    title: prettySlug(slug),
    slug: defaultSlug(slug),
    categories: joined((category) => category.toLowerCase()),
    slugified_categories: joined(defaultSlug),
    output_ext: '.html',
  };
}

function patternFor({ collection, path: file }: JekyllPlace, config: Fields): string {
  const style = textIn(config, 'permalink') ?? 'date';
  const postPattern = STYLES.get(style) ?? style;
  const ownPattern = textIn(collectionSettings(config, collection ?? ''), 'permalink');
  if (ownPattern) return STYLES.get(ownPattern) ?? ownPattern;
  if (collection === 'posts') return postPattern;
  const ending = /(\/|:output_ext|\.html)$/.exec(postPattern)?.[0] ?? '';
  if (collection) return `/:collection/:path${ending}`;
  return path.posix.parse(file).name === 'index' ? '/:path/' : `/:path/:basename${ending}`;
}

export function collectionSettings(config: Fields, name: string): Fields {
  return fieldsOf(fieldsOf(config.get('collections')).get(fieldKey(name)));
}

export function jekyllUrls(post: SourcePost, place: JekyllPlace, config: Fields): string[] {
  const pattern = textIn(post.fields, 'permalink') ?? patternFor(place, config);
  const names = namePlaceholders(post, place);
  const dates = clocksOf(post, textIn(config, 'timezone')).map(calendarPlaceholders);
  const own = (dates.length > 0 ? dates : [{}]).map((date: Placeholders) =>
    fillPermalink(pattern, (name) => names[name] ?? date[name]),
  );
  return tidyUrls([...own, ...valuesIn(post.fields, 'redirectfrom'), ...listIn(post.fields, 'alias')]);
}
