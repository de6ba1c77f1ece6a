// Eleventy and Astro have no setting for a blog's name, so each theme has its own. They use much the same words.
import { fieldsOf } from '../../front-matter/parse.ts';
import { itemsOf, settingText } from '../../script/values.ts';
import type { Identity } from '../generator.ts';

const PUBLIC_URL = /^https?:\/\/(?!(localhost|127\.0\.0\.1)\b)/;
const LANGUAGE_TAG = /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i;

/** The identity in some objects of settings. The first that has a value gives it. */
export function themeIdentity(settings: unknown[]): Identity {
  const all = settings.map(fieldsOf);
  const valuesOf = (keys: string): unknown[] =>
    all.flatMap((fields) => keys.split(' ').map((key) => fields.get(`site${key}`) ?? fields.get(key)));
  const textsOf = (keys: string): string[] => valuesOf(keys).flatMap((value) => settingText(value) ?? []);
  const nameOf = (author: unknown): string[] => {
    const name = settingText(author) ?? settingText(fieldsOf(author).get('name'));
    return name ? [name] : [];
  };
  return {
    title: textsOf('title name')[0],
    description: textsOf('description desc subtitle tagline')[0],
    language: textsOf('language lang locale defaultlocale')
      .map((tag) => tag.replaceAll('_', '-'))
      .find((tag) => LANGUAGE_TAG.test(tag)),
    url: textsOf('url website site baseurl base origin').find((url) => PUBLIC_URL.test(url)),
    timeZone: textsOf('timezone')[0],
    authors: valuesOf('author authors authorname')
      .map((authors) => itemsOf(authors).flatMap(nameOf))
      .find((names) => names.length > 0),
  };
}
