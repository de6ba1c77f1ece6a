import { fillCount, pluralForm, type SearchWording, wordDate } from '../../lib/site/locales/phrases.ts';

export interface SearchWords {
  /** What to say of so many results. */
  count(total: number): string;
  /** A day given as YYYY-MM-DD. */
  date(day: string): string;
}

/** Words results from the status line's data. A theme may give no `wording`: then the browser words the dates. */
export function searchWords(language: string, data: Record<string, string | undefined>): SearchWords {
  const { none = '', one = '', many = '' } = data;
  const wording: SearchWording | undefined = data.wording ? JSON.parse(data.wording) : undefined;
  const primary = /^[a-z]{2,3}\b/.exec(language)?.[0] ?? 'en';
  const locales = primary === 'en' ? ['en-GB'] : [primary, 'en-GB'];
  const plurals = new Intl.PluralRules(locales);
  const dates = new Intl.DateTimeFormat(locales, {
    dateStyle: 'long',
    timeZone: 'UTC',
    calendar: 'gregory',
    numberingSystem: 'latn',
  });
  return {
    count(total) {
      if (total <= 1) return total === 0 ? none : one;
      if (!wording) return many.replace('#', String(total));
      return fillCount(pluralForm(wording.manyResults, plurals.select(total)), total, wording.thousands);
    },
    date(day) {
      const date = new Date(day);
      if (!wording) return dates.format(date);
      return wordDate(wording, date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());
    },
  };
}
