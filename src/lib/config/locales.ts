/** The languages of the interface. Each has a file in `site/locales/`; the compiler asks for it once it is listed here. */
export const LOCALES = ['en', 'zh'] as const;

export type Locale = (typeof LOCALES)[number];

export const DEFAULT_LOCALE: Locale = 'en';
