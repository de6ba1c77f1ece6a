import path from 'node:path';
import type { UrlDate } from '../blog-rules.ts';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const DAY_MS = 86_400_000;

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

/** Formats a date as C's `strftime` does in English. `%-d` has no padding. */
export function strftime(format: string, { year, month, day, hour, minute, second }: UrlDate): string {
  const midnight = new Date(0).setUTCFullYear(year, month - 1, day);
  const dayOfYear = (midnight - new Date(0).setUTCFullYear(year, 0, 1)) / DAY_MS + 1;
  const weekday = new Date(midnight).getUTCDay();
  const padded = (value: number, width = 2): string => String(value).padStart(width, '0');
  const values: Record<string, string | undefined> = {
    Y: padded(year, 4),
    y: padded(year % 100),
    m: padded(month),
    d: padded(day),
    j: padded(dayOfYear, 3),
    H: padded(hour),
    M: padded(minute),
    S: padded(second),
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

/** Loads a function that spells text in ASCII, close to how Unidecode does. Its trees are large. */
export async function loadTransliterator(): Promise<(text: string) => string> {
  const { default: anyAscii } = await import('any-ascii');
  // Unidecode makes a word of each Chinese character.
  return (text) => anyAscii(text.replace(/\p{Script=Han}/gu, '$& '));
}
