import { closest, distance } from 'fastest-levenshtein';
import type * as z from 'zod';
import { UsageError } from '../support/errors.ts';
import { limitsSchema } from './limits.ts';
import type { Settings } from './settings.ts';
import { settingsSchema, siteSettingsSchema } from './settings.ts';

function suggest(key: string, parent: PropertyKey | undefined): string {
  const nested: Record<string, object> = {
    limits: limitsSchema.shape,
    profile: settingsSchema.shape.profile.unwrap().shape,
    nav: siteSettingsSchema.shape.nav.unwrap().element.shape,
  };
  const known = Object.keys(nested[String(parent)] ?? settingsSchema.shape);
  const simple = key.toLowerCase().replace(/[-_ ]/g, '');
  const respelled = known.find((name) => name.toLowerCase() === simple);
  const sharingStart = known.find((name) => name.length > 2 && (simple.startsWith(name) || name.startsWith(simple)));
  const nearest = closest(key, known);
  const mistyped = distance(key, nearest) <= Math.max(2, key.length / 3) ? nearest : undefined;
  const guess = respelled ?? sharingStart ?? mistyped;
  return guess ? ` Did you mean "${guess}"?` : '';
}

function describeIssue(issue: z.core.$ZodIssue): string[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map(
      (key) => `"${[...issue.path, key].join('.')}" is not a setting.${suggest(key, issue.path[0])}`,
    );
  }
  // A value that looks like a URL with credentials is not echoed.
  const value = JSON.stringify(issue.input)
    ?.slice(0, 60)
    .replace(/\/\/.*@/, '//…@');
  const subject = issue.path.length > 0 ? `"${issue.path.join('.')}"` : 'The value';
  return [`${subject} is ${value ?? 'absent'}: ${issue.message.replace(/^Invalid (input|option): /, '')}.`];
}

/** Checks settings and fills in their defaults. `where` names their origin, for the message. */
export function parseSettings(input: unknown, where = 'the settings'): Settings {
  const result = settingsSchema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const lines = result.error.issues.flatMap(describeIssue).map((line) => `\n  ${line}`);
  throw new UsageError(
    `There is a mistake in ${where}:${lines.join('')}`,
    'Every setting is described in docs/commands.md.',
  );
}
