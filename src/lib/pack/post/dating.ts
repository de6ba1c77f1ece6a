// Which of the dates in a post's front matter and path counts, and how it is read.

import type { Moment } from '../../support/time.ts';
import { type DateSettings, parseDate } from '../front-matter/dates.ts';
import { type Fields, fieldsOf, isYes, orFault, textIn } from '../front-matter/parse.ts';
import type { WarnOfCause } from '../report.ts';
import type { PathFacts } from './path-facts.ts';

const DATE_KEYS = ['date', 'pubdate', 'pubdatetime', 'publishdate', 'published', 'created'];
const UPDATE_KEYS = `updated updatedat updateddate updatedon updatedate dateupdated lastupdated lastupdate lastmod
  lastmodified lastmodifiedat lastmodifieddate modified modifiedat modifieddate datemodified moddate moddatetime`.split(
  /\s+/,
);
/** Eleventy's words for a file's own times, which differ from one copy of a folder to the next. */
const FILE_TIME = /^(git )?(last modified|created)$/i;
/** Groups: the year, month and day of `2021/03/04/` or `2021-03-04-`, as steps of a path. */
const DAY_IN_PATH = /(?:^|\/)((?:19|20)\d\d)[/-](\d\d?)[/-](\d\d?)(?=[/_-]|\.\w+$|$)/;
/** Groups: the year and month of `2021/03/`. */
const MONTH_IN_PATH = /(?:^|\/)((?:19|20)\d\d)\/(\d\d)\//;
/** Groups: the first two numbers of `03/04/2021`. */
const NUMERIC_DAY = /^(\d\d?)[-/.](\d\d?)[-/.]\d{4}/;
const WIKILINK = /^\[\[(.*)\]\]$/;

const dateKeysOf = (fields: Fields): string[] =>
  isYes(fields, 'published') ? DATE_KEYS.filter((key) => key !== 'published') : DATE_KEYS;

export function dateOf(fields: Fields, warn?: WarnOfCause): string | undefined {
  const keys = dateKeysOf(fields);
  const dates = keys.flatMap((key) => textIn(fields, key) ?? []).filter((date) => !date.startsWith('0001-01-01'));
  if (dates.some((date) => FILE_TIME.test(date))) {
    const reason = "its date is the file's own time, which is not kept; write the date out";
    warn?.({ code: 'unreadable-date', topic: 'file time', reason, keys });
  }
  const date = dates.find((written) => !FILE_TIME.test(written));
  const nested = keys.find((key) => typeof (fields.get(key) ?? '') === 'object' && !textIn(fields, key));
  if (!date && nested) {
    const reason = `its ${nested} is a list or a template, and is not used; write it as YYYY-MM-DD`;
    warn?.({ code: 'unreadable-date', topic: nested, reason, keys: [nested] });
  }
  return date?.replace(WIKILINK, '$1');
}

/** When the post was last changed, as written at the top or under `extra`. */
export function updatedOf(fields: Fields, settings: DateSettings, warn: WarnOfCause): Moment | undefined {
  const values = [fields, fieldsOf(fields.get('extra'))].flatMap((from) =>
    UPDATE_KEYS.flatMap((key) => textIn(from, key) ?? []),
  );
  // Some themes use these keys as switches, and Hugo writes the year 1 for "not set".
  const date = values.find((value) => !/^(true|false|yes|no)$|^0001-01-01/i.test(value));
  const updated = date === undefined ? undefined : readDate(date.replace(WIKILINK, '$1'), settings);
  if (typeof updated !== 'string') return updated;
  warn({
    code: 'unreadable-date',
    topic: 'update',
    reason: `its update is not shown, as ${updated}`,
    keys: UPDATE_KEYS,
  });
  return undefined;
}

/** The moment, or why the text gives none. */
export function readDate(written: string, settings: DateSettings): Moment | string {
  const moment = orFault(() => parseDate(written, settings));
  return moment instanceof Error ? moment.message : moment;
}

/** The order of day and month in a blog's dates, where those that can be read only one way all agree. */
export function dateOrderOf(frontMatters: Fields[]): DateSettings['dateOrder'] {
  const days = frontMatters.map((fields) => NUMERIC_DAY.exec(dateOf(fields) ?? ''));
  const hasDayFirst = days.some((day) => Number(day?.[1]) > 12);
  const hasMonthFirst = days.some((day) => Number(day?.[2]) > 12);
  if (hasDayFirst === hasMonthFirst) return undefined;
  return hasDayFirst ? 'dmy' : 'mdy';
}

/** Dates that the file's name, its folders or its stated address give, the most exact first. */
function datesInPaths(fields: Fields, path: PathFacts): string[] {
  const paths = [path.inContent, ...['path', 'permalink', 'url'].flatMap((key) => textIn(fields, key) ?? [])];
  const found = (pattern: RegExp): string[] => paths.flatMap((steps) => pattern.exec(steps)?.slice(1).join('-') ?? []);
  return [path.date ?? [], found(DAY_IN_PATH), found(MONTH_IN_PATH).map((month) => `${month}-01`)].flat();
}

/** A post is worth more than its date, so one that cannot be read is only a warning. */
export function publishedOf(
  fields: Fields,
  path: PathFacts,
  settings: DateSettings,
  warn: WarnOfCause,
): Moment | undefined {
  const written = dateOf(fields, warn);
  if (textIn(fields, 'expirydate')) {
    const reason = 'its expiry date is not kept, since no clock may reach the site';
    warn({ code: 'expiry-ignored', reason, keys: ['expirydate'] });
  }
  const stated = written === undefined ? undefined : readDate(written, settings);
  if (typeof stated === 'object') return stated;
  const inPaths = datesInPaths(fields, path).map((date) => readDate(date, settings));
  const fromPath = inPaths.find((moment) => typeof moment === 'object');
  const fault = stated ?? (path.date && !fromPath ? inPaths[0] : undefined);
  const outcome = fromPath ? 'it is dated by its path' : 'it is shown with no date';
  if (fault) warn({ code: 'unreadable-date', reason: `${outcome}, as ${fault}`, keys: dateKeysOf(fields) });
  return fromPath;
}
