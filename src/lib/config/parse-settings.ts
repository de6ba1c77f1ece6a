import path from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import type * as z from 'zod';
import { usageError } from '../support/errors.ts';
import { PACKAGE_DIR } from './installation.ts';
import { limitsSchema } from './limits.ts';
import { LOCALES, localeOf } from './locales.ts';
import type { Settings } from './settings.ts';
import { settingsSchema, siteSettingsSchema } from './settings.ts';
import { pluralFormsSchema, stringsSchema } from './strings.ts';

/** What other site generators call our settings, in lower case. */
const ELSEWHERE = new Map([
  ['url', 'siteUrl'],
  ['baseurl', 'siteUrl'],
  ['author', 'profile.nickname'],
  ['name', 'title'],
  ['color', 'accent'],
  ['colour', 'accent'],
  ['menu', 'nav'],
  ['paginate', 'pageSize'],
]);

/** In full, since the user is in their blog's folder and not in ours. */
const manualPage = (name: string): string => path.join(PACKAGE_DIR, 'docs', name);

const lettersOf = (name: string): string => [...name.toLowerCase()].sort().join('');

function suggest(key: string, [parent, child]: PropertyKey[]): string {
  const nested: Record<string, object> = {
    limits: limitsSchema.shape,
    profile: settingsSchema.shape.profile.unwrap().shape,
    nav: siteSettingsSchema.shape.nav.unwrap().element.shape,
    strings: child === undefined ? stringsSchema.shape : pluralFormsSchema.shape,
  };
  const known = Object.keys(nested[String(parent)] ?? settingsSchema.shape);
  const simple = key.toLowerCase().replace(/[-_ ]/g, '');
  const respelled = known.find((name) => name.toLowerCase() === simple);
  const reordered = known.find((name) => lettersOf(name) === lettersOf(simple));
  const sharingStart = known.find((name) => name.length > 2 && (simple.startsWith(name) || name.startsWith(simple)));
  const nearest = closest(key, known);
  const mistyped = distance(key, nearest) <= Math.max(2, key.length / 3) ? nearest : undefined;
  const renamed = parent === undefined ? ELSEWHERE.get(simple) : undefined;
  const guess = respelled ?? renamed ?? reordered ?? sharingStart ?? mistyped;
  if (!guess && parent === 'strings')
    return ` The nearest is "${nearest}"; ${manualPage('languages.md')} lists them all.`;
  return guess ? ` Did you mean "${guess}"?` : '';
}

const isWrongType = ({ code, path }: z.core.$ZodIssue): boolean => code === 'invalid_type' && path.length === 0;

function describeIssue(issue: z.core.$ZodIssue): string[] {
  if (issue.code === 'invalid_union') {
    // The choice that has the value's type knows best what is wrong with it.
    const fitting = issue.errors.find((issues) => !issues.some(isWrongType));
    if (fitting) return fitting.flatMap((inner) => describeIssue({ ...inner, path: [...issue.path, ...inner.path] }));
  }
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => `"${[...issue.path, key].join('.')}" is not a setting.${suggest(key, issue.path)}`);
  }
  // A value that looks like a URL with credentials is not echoed.
  const value = JSON.stringify(issue.input)
    ?.slice(0, 60)
    .replace(/\/\/.*@/, '//…@');
  const subject = issue.path.length > 0 ? `"${issue.path.join('.')}"` : 'The value';
  return [`${subject} is ${value ?? 'absent'}: ${issue.message.replace(/^Invalid (input|option): /, '')}.`];
}

function describeWordlessLanguage({ language, strings }: Settings): string[] {
  if (language === 'auto' || localeOf(language) || strings) return [];
  return [
    `"language" is "${language}": pinpress has no words in it. Choose one of ${LOCALES.join(', ')}, or supply them in "strings".`,
  ];
}

/** Checks settings and fills in their defaults. `file`, or else `where`, names their origin. */
export function parseSettings(input: unknown, file?: string, where = file ?? 'the settings'): Settings {
  const result = settingsSchema.safeParse(input, { reportInput: true });
  const mistakes = result.success ? describeWordlessLanguage(result.data) : result.error.issues.flatMap(describeIssue);
  if (result.success && mistakes.length === 0) return result.data;
  const lines = mistakes.map((line) => `\n  ${line}`);
  throw usageError(
    'bad-setting',
    `There is a mistake in ${where}:${lines.join('')}`,
    `Every setting is described in ${manualPage('commands.md')}.`,
    { file },
  );
}
