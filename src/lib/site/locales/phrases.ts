// Fills in placeholders. The search page uses this too, so it imports only types.
import type { Wording } from '../../config/strings.ts';

export type Counted = Wording['postCount'];
export type PluralCategory = keyof Exclude<Counted, string>;
export type DateWording = Pick<Wording, 'date' | 'months' | 'monthsInDate' | 'firstDay'>;

/** What the search page needs to word a count and a date in the browser. */
export type SearchWording = DateWording & Pick<Wording, 'manyResults' | 'thousands'>;

/** In one pass, so that a name which looks like a placeholder stays as it is. */
export function fill(text: string, values: Record<string, string | number>): string {
  return text.replace(/\{(\w+)\}/g, (placeholder, name) => String(values[name] ?? placeholder));
}

export function pluralForm(forms: Counted, category: PluralCategory): string {
  return typeof forms === 'string' ? forms : (forms[category] ?? forms.other);
}

export function fillCount(text: string, count: number, thousands: string): string {
  return fill(text, { count: String(count).replace(/\B(?=(\d{3})+$)/g, () => thousands) });
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');

export function monthValues(names: string[], year: number, month: number): Record<string, string | number> {
  return { year, month: names[month - 1] ?? '', monthNumber: month, mm: twoDigits(month) };
}

export function wordDate(wording: DateWording, year: number, month: number, day: number): string {
  const { date, months, monthsInDate = months, firstDay = 1 } = wording;
  return fill(date, { ...monthValues(monthsInDate, year, month), day: day === 1 ? firstDay : day, dd: twoDigits(day) });
}
