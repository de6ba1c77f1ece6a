/** The languages of the interface. Each has a file in `site/locales/`; the compiler asks for it once it is listed here. */
export const LOCALES = ['en', 'zh', 'es', 'fr', 'de', 'pt', 'ja', 'ru', 'ar'] as const;

export type Locale = (typeof LOCALES)[number];

export const DEFAULT_LOCALE: Locale = 'en';

/** The language of a tag, without its script or region. */
export const primaryLanguage = (tag: string): string => tag.replace(/-.*/, '');

/** The interface for a language tag, if there is one: `pt-BR` gives `pt`. */
export function localeOf(tag: string | undefined): Locale | undefined {
  return LOCALES.find((locale) => locale === primaryLanguage(tag ?? ''));
}
