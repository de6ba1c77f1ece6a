import * as pluralRules from 'make-plural/cardinals';
import { DEFAULT_LOCALE, type Locale, localeOf, primaryLanguage } from '../../config/locales.ts';
import type { Overrides, PlainString, Wording } from '../../config/strings.ts';
import { ar } from './ar.ts';
import { de } from './de.ts';
import { en } from './en.ts';
import { es } from './es.ts';
import { fr } from './fr.ts';
import { ja } from './ja.ts';
import {
  type Counted,
  fill,
  fillCount,
  monthValues,
  type PluralCategory,
  pluralForm,
  type SearchWording,
  wordDate,
} from './phrases.ts';
import { pt } from './pt.ts';
import { ru } from './ru.ts';
import { zh } from './zh.ts';

/** The interface's words, as a theme gets them. All are text, never HTML. */
export interface Strings extends Record<PlainString, string> {
  /** With `#` in place of the number. */
  manyResults: string;
  /** A `SearchWording` as JSON, for the search page's script. */
  searchWording: string;
  postCount(count: number): string;
  gapCount(count: number): string;
  minutes(count: number): string;
  page(number: number): string;
  postsBy(name: string): string;
  month(month: number): string;
  yearMonth(year: number, month: number): string;
  date(year: number, month: number, day: number): string;
}

/** Dates and plurals are worded here too, since `Intl` words them differently from one Node to the next. */
const WORDINGS: Record<Locale, Wording> = { en, zh, es, fr, de, pt, ja, ru, ar };
const PLURAL_RULES = new Map<string, (count: number) => PluralCategory>(Object.entries(pluralRules));

function withOverrides(own: Wording, overrides: Overrides): Wording {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return {
    ...own,
    // These two belong to the language's own months and order of a date.
    monthsInDate: overrides.months ? undefined : own.monthsInDate,
    firstDay: overrides.date ? undefined : own.firstDay,
    ...Object.fromEntries(given),
  };
}

/** The words for a language tag. Where pinpress lacks the language, English fills in what `overrides` leaves out. */
export function stringsFor(language: string, overrides: Overrides = {}): Strings {
  const locale = localeOf(language) ?? DEFAULT_LOCALE;
  const wording = withOverrides(WORDINGS[locale], overrides);
  const { manyResults, thousands, date, months, monthsInDate, firstDay } = wording;
  const counter = (name: 'postCount' | 'gapCount' | 'minutes'): ((count: number) => string) => {
    const forms: Counted = wording[name];
    const categoryOf = PLURAL_RULES.get(overrides[name] ? primaryLanguage(language) : locale) ?? pluralRules.en;
    return (count) => fillCount(pluralForm(forms, categoryOf(count)), count, thousands);
  };
  const forSearch: SearchWording = { manyResults, thousands, date, months: monthsInDate ?? months, firstDay };
  return {
    ...wording,
    manyResults: fill(pluralForm(manyResults, 'other'), { count: '#' }),
    searchWording: JSON.stringify(forSearch),
    postCount: counter('postCount'),
    gapCount: counter('gapCount'),
    minutes: counter('minutes'),
    page: (number) => fill(wording.page, { number }),
    postsBy: (name) => fill(wording.postsBy, { name }),
    month: (month) => months[month - 1] ?? '',
    yearMonth: (year, month) => fill(wording.yearMonth, monthValues(months, year, month)),
    date: (year, month, day) => wordDate(wording, year, month, day),
  };
}
