// What generators build a blog's addresses from.

import path from 'node:path';
import { isTimeZone, wallClock } from '../../../support/time.ts';
import { decodeAddress } from '../../links/addresses.ts';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
export const DAY_MS = 86_400_000;
const DATE_FORMATS = {
  year: '%-Y',
  month: '%m',
  i_month: '%-m',
  day: '%d',
  i_day: '%-d',
  hour: '%H',
  minute: '%M',
  second: '%S',
};

/** The values of a permalink's `:name` placeholders, as Jekyll and Hexo write them. */
export type Placeholders = Record<string, string | undefined>;

/** A folder as a setting spells it, such as `./content`, as `content/`. The top is `''`. */
export const asFolder = (written = ''): string => path.posix.join('/', written.replaceAll('\\', '/'), '/').slice(1);

/** What new blogs come with, and what stands for the writer's own machine. */
const PLACEHOLDER_URL = /\/\/(localhost|127\.0\.0\.1|0\.0\.0\.0|yoursite\.com|example\.com)([:/]|$)/;

/** The blog's address as a setting gives it, unless nobody could have reached it there. */
export function publicAddress(written: string | undefined): string | undefined {
  if (!written || /^(\.|\/(?!\/))/.test(written)) return undefined;
  const url = written.replace(/^(?!https?:)(\/\/)?/i, 'https://');
  return URL.canParse(url) && url.includes('.') && !PLACEHOLDER_URL.test(url) ? url : undefined;
}

/** Joins parts into an address from the blog's top. */
export const fromTop = (...parts: string[]): string => path.posix.join('/', ...parts).slice(1);

/** Formats a date's UTC fields as C's `strftime` does in English. `%-d` has no padding. */
export function strftime(format: string, clock: Date): string {
  const [year, month, day] = [clock.getUTCFullYear(), clock.getUTCMonth() + 1, clock.getUTCDate()];
  const weekday = clock.getUTCDay();
  const dayOfYear = Math.floor((clock.getTime() - new Date(0).setUTCFullYear(year, 0, 1)) / DAY_MS) + 1;
  const padded = (value: number, width = 2): string => String(value).padStart(width, '0');
  const values: Record<string, string | undefined> = {
    Y: padded(year, 4),
    y: padded(year % 100),
    m: padded(month),
    d: padded(day),
    j: padded(dayOfYear, 3),
    H: padded(clock.getUTCHours()),
    M: padded(clock.getUTCMinutes()),
    S: padded(clock.getUTCSeconds()),
    F: `${year}-${padded(month)}-${padded(day)}`,
    B: MONTHS[month - 1],
    b: MONTHS[month - 1]?.slice(0, 3),
    w: String(weekday),
    A: WEEKDAYS[weekday],
    a: WEEKDAYS[weekday]?.slice(0, 3),
  };
  return format.replace(/%(-?)(\w)/g, (code, unpadded, letter) => {
    const value = values[letter] ?? code;
    return unpadded ? value.replace(/^0+(?=\d)/, '') : value;
  });
}

/** A date whose UTC fields are what the clocks of `zone` showed at `time`. */
export function clockIn(time: number, zone = 'UTC'): Date {
  return new Date(isTimeZone(zone) ? wallClock(time, zone) : time);
}

/** `more` has the `strftime` formats of a generator's own placeholders. */
export function datePlaceholders(clock: Date, more: Record<string, string> = {}): Placeholders {
  const formats = Object.entries({ ...DATE_FORMATS, ...more });
  return Object.fromEntries(formats.map(([name, format]) => [name, strftime(format, clock)]));
}

/** Gives nothing where a placeholder has no value, as the address cannot then be known. */
export function fillPermalink(pattern: string, lookUp: (name: string) => string | undefined): string | undefined {
  let isComplete = true;
  const url = pattern.replace(/:([a-z\d]+(?:_[a-z\d]+)*)/gi, (_all, name: string) => {
    const value = lookUp(name);
    isComplete &&= typeof value === 'string';
    return value ?? '';
  });
  return isComplete ? url : undefined;
}

/** Addresses as the archive keeps them: each once, from the blog's top, and a folder's without `index.html`. */
export function tidyUrls(urls: (string | undefined)[]): string[] {
  const tidied = urls.map((url) =>
    decodeAddress(url ?? '')
      .replace(/\/{2,}/g, '/')
      .replace(/^\//, '')
      .replace(/(^|\/)index\.html$/, '$1'),
  );
  return [...new Set(tidied)].filter(Boolean);
}

/** Loads a function that spells text in ASCII, close to how Unidecode does. Its tables are large. */
export async function loadTransliterator(): Promise<(text: string) => string> {
  const { default: anyAscii } = await import('any-ascii');
  // Unidecode makes a word of each Chinese character.
  return (text) => anyAscii(text.replace(/\p{Script=Han}/gu, '$& '));
}
