import type { Locale } from '../../config/locales.ts';
import { en, type Strings } from './en.ts';
import { zh } from './zh.ts';

export type { Strings };

/** The interface's words. Dates are worded here too, since `Intl` words them differently from one Node to the next. */
export const STRINGS: Record<Locale, Strings> = { en, zh };
