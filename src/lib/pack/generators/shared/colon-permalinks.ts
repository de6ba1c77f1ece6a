// Permalink patterns with `:name` placeholders, as Jekyll and Hexo write them.
import { isTimeZone, wallClock } from '../../../support/time.ts';
import { decodeAddress } from '../../links/addresses.ts';
import type { UrlDate } from '../blog-rules.ts';

export type Placeholders = Record<string, string | undefined>;

export const twoDigits = (count: number): string => String(count).padStart(2, '0');

/** A date whose UTC fields are what the clocks of `zone` showed at `time`. */
export function clockIn(time: number, zone = 'UTC'): Date {
  return new Date(isTimeZone(zone) ? wallClock(time, zone) : time);
}

export function writtenClock({ year, month, day, hour, minute, second }: UrlDate): Date {
  return new Date(Date.UTC(year, month - 1, day, hour, minute, second));
}

export function datePlaceholders(clock: Date): Placeholders {
  const month = clock.getUTCMonth() + 1;
  return {
    year: String(clock.getUTCFullYear()),
    month: twoDigits(month),
    i_month: String(month),
    day: twoDigits(clock.getUTCDate()),
    i_day: String(clock.getUTCDate()),
    hour: twoDigits(clock.getUTCHours()),
    minute: twoDigits(clock.getUTCMinutes()),
    second: twoDigits(clock.getUTCSeconds()),
  };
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
