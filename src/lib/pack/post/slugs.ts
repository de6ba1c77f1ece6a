// A post's slug, and how two posts with one slug are told apart.

import path from 'node:path';
import { folderName, slugify } from '../../content/slug.ts';
import { groupBy } from '../../support/collections.ts';
import { fingerprint } from '../../support/hash.ts';
import { isoSeconds, type Moment } from '../../support/time.ts';
import type { DateSettings } from '../front-matter/dates.ts';
import { textIn } from '../front-matter/parse.ts';
import type { WarnOfFile } from '../report.ts';
import type { SourceText } from '../source/text.ts';
import { dateOf, readDate } from './dating.ts';
import type { PathFacts } from './path-facts.ts';

/** What tells a post from another of its name. It comes from the file alone, so no generator's setting moves a post. */
export interface Distinctions {
  time: number | undefined;
  lang: string | undefined;
  /** The folders that it is in, from the content folder. A page bundle's own is not one of them. */
  folders: string;
}

interface Named {
  file: string;
  slug: string;
  distinctions: Distinctions;
  oldUrls: string[];
  isDraft?: true;
}

export function slugOf({ commonFields }: SourceText, { words }: PathFacts): string {
  const stated = textIn(commonFields, 'slug')
    ?.replace(/^\/|\/$/g, '')
    .replaceAll('/', '-');
  return stated || slugify(words) || folderName(words);
}

export function distinctionsOf(
  { commonFields }: SourceText,
  facts: PathFacts,
  published: Moment | undefined,
  settings: DateSettings,
): Distinctions {
  const own = readDate(dateOf(commonFields) ?? facts.date ?? '', settings);
  return {
    time: typeof own === 'object' ? own.time : published?.time,
    lang: textIn(commonFields, 'lang', 'language') ?? facts.lang,
    folders: slugify(path.posix.dirname(facts.inContent.replace(/\/_?index\.[^/]+$/i, ''))),
  };
}

const dayOf = ({ distinctions: { time } }: Named): string | undefined =>
  time === undefined ? undefined : isoSeconds(time).slice(0, 10);

/** Drafts last, the original before its translations, then the oldest first. */
function byClaim(a: Named, b: Named): number {
  const isTranslation = ({ distinctions: { lang } }: Named): number => Number(lang !== undefined && lang !== 'en');
  const timeOf = ({ distinctions }: Named): number => distinctions.time ?? Number.MIN_SAFE_INTEGER;
  const isDraft = (post: Named): number => Number(post.isDraft ?? false);
  return isDraft(a) - isDraft(b) || isTranslation(a) - isTranslation(b) || timeOf(a) - timeOf(b);
}

/** The oldest keeps the slug. Among undated ones only a file at the top does, as any other could lose it to the next. */
function keeperOf(all: Named[]): Named | undefined {
  const rivals = all.every(({ isDraft }) => isDraft) ? all : all.filter(({ isDraft }) => !isDraft);
  if (rivals.length === 1) return rivals[0];
  return rivals.find(dayOf) ?? rivals.find(({ distinctions }) => !distinctions.folders);
}

/** The slugs that a post may have in place of one that it shares, the best first. */
function otherSlugs(post: Named, first: Named): string[] {
  const { slug, file, distinctions } = post;
  const { lang, folders } = distinctions;
  const day = dayOf(post);
  const choices = [
    lang && lang !== first.distinctions.lang && `${slug}-${lang.toLowerCase()}`,
    day && day !== dayOf(first) && `${slug}-${day}`,
    folders && `${folders}-${slug}`,
    `${slug}-${fingerprint(file).slice(0, 6)}`,
  ];
  return choices.filter((choice): choice is string => Boolean(choice));
}

/** Gives each post a slug of its own, by its language, its day or its folder. */
export function resolveSlugClashes(posts: Named[], warn: WarnOfFile): void {
  const bySlug = groupBy(posts.toSorted(byClaim).map((post) => [folderName(post.slug), post]));
  const taken = new Set(bySlug.keys());
  for (const [shared, group] of bySlug) {
    const rivals = group.filter(({ distinctions }) => distinctions.lang === group[0]?.distinctions.lang);
    const keeper = keeperOf(rivals);
    const first = keeper ?? (rivals[0] as Named);
    // The first may have had this address while it was alone.
    if (!keeper) first.oldUrls.push(`posts/${shared}/`);
    for (const post of group.filter((member) => member !== keeper)) {
      const choices = otherSlugs(post, first);
      const slug = choices.find((choice) => !taken.has(folderName(choice))) ?? `${shared}-${fingerprint(post.file)}`;
      const other = post === first ? rivals[1] : first;
      const reason = `its slug "${post.slug}" is also that of ${other?.file}, so it becomes "${slug}"`;
      if (rivals.includes(post)) warn({ code: 'shared-slug', file: post.file, reason });
      post.slug = slug;
      taken.add(folderName(slug));
    }
  }
}
