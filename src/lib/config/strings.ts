import { closest } from 'fastest-levenshtein';
import * as z from 'zod';
import { printable } from '../support/text.ts';

/** The strings that have no placeholders. The compiler asks every language for each. */
const PLAIN = [
  'blog',
  'home',
  'posts',
  'archive',
  'tags',
  'about',
  'search',
  'likes',
  'replies',
  'following',
  'feed',
  'menu',
  'skip',
  'darkMode',
  'pages',
  'ownPages',
  'movedTo',
  'newer',
  'older',
  'contents',
  'comments',
  'author',
  'likedBy',
  'inReplyTo',
  'permalink',
  'readOn',
  'note',
  'photo',
  'audio',
  'video',
  'file',
  'updated',
  'undated',
  'elsewhere',
  'unavailableFile',
  'noPosts',
  'nothingHere',
  'notFound',
  'notFoundText',
  'searchHint',
  'searchNeedsScript',
  'searching',
  'searchFailed',
  'noResults',
  'oneResult',
  'moreResults',
  'tag',
  'year',
  'allTags',
  'allYears',
  'userId',
  'rootCid',
  'proofTitle',
  'proofText',
  'proofRecord',
  'gapsTitle',
  'gapsText',
  'builtWith',
  'latest',
  'allPosts',
  'copy',
  'copied',
  'copyFailed',
  'viewPicture',
  'close',
  'previousPicture',
  'nextPicture',
  'verify',
  'verifyIntro',
  'verifyCopyTitle',
  'verifyCopyText',
  'verifyCheckText',
  'pinTitle',
  'pinText',
  'pinArchiveText',
] as const;

export type PlainString = (typeof PLAIN)[number];

const MONTH_PARTS = ['year', 'month', 'monthNumber', 'mm'];
const PLACEHOLDER = /\{([^{}]*)\}/g;

function unknownPlaceholder(name: string, known: string[]): string {
  if (known.length === 0) return `has {${name}}, but this string takes no placeholders`;
  const all = known.map((other) => `{${other}}`).join(', ');
  return `has no placeholder {${name}}. Did you mean {${closest(name, known)}}? It takes ${all}`;
}

/** A text that may use these placeholders and no others. */
function textWith(...known: string[]): z.ZodString {
  return z
    .string()
    .regex(/\S/, 'must not be empty')
    .refine((text) => printable(text) === text, 'must not hold control characters')
    .superRefine((text, context) => {
      for (const [, name = ''] of text.matchAll(PLACEHOLDER))
        if (!known.includes(name)) context.addIssue({ code: 'custom', message: unknownPlaceholder(name, known) });
      if (/[{}]/.test(text.replace(PLACEHOLDER, '')))
        context.addIssue({ code: 'custom', message: 'has a brace without its partner' });
    });
}

const plain = textWith();
const withCount = textWith('count');
const twelveNames = z.array(plain).length(12, 'must be twelve names, January first');

/** Unicode's plural categories. `other` stands in for any that is absent. */
export const pluralFormsSchema = z.strictObject({
  zero: withCount.optional(),
  one: withCount.optional(),
  two: withCount.optional(),
  few: withCount.optional(),
  many: withCount.optional(),
  other: withCount,
});

const counted = z.union([withCount, pluralFormsSchema], 'must be a text, or plural forms that include "other"');

/** All the words of one language, as text with placeholders. */
const wordingSchema = z.strictObject({
  ...(Object.fromEntries(PLAIN.map((name) => [name, plain])) as Record<PlainString, z.ZodString>),
  // Themes are given this string with "#" in place of the number.
  manyResults: counted.refine(
    (forms) => !JSON.stringify(forms).includes('#'),
    'must not hold "#"; write {count} for the number',
  ),
  postCount: counted,
  gapCount: counted,
  minutes: counted,
  page: textWith('number'),
  postsBy: textWith('name'),
  thousands: z.string().regex(/^[^\p{L}\p{N}\p{C}]?$/u, 'must be one mark or space, such as ",", or empty'),
  months: twelveNames,
  monthsInDate: twelveNames.optional(),
  firstDay: plain.optional(),
  yearMonth: textWith(...MONTH_PARTS),
  date: textWith('day', 'dd', ...MONTH_PARTS),
});

/** The `strings` setting: any part of a language. */
export const stringsSchema = wordingSchema.partial();

export type Wording = z.output<typeof wordingSchema>;
export type Overrides = z.output<typeof stringsSchema>;
