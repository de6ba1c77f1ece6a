// Where the terms and phrases of a query stand in the posts.

import { stem } from 'porter2';
import { hasStandIn } from '../../lib/search/shared/folding.ts';
import { withoutAccents } from '../../lib/search/shared/pagefind-format.ts';
import type { Term } from '../../lib/search/shared/query.ts';
import { isUnspaced } from '../../lib/search/shared/words.ts';
import type { Index, Post, WordInSegment } from './index-reader.ts';

export interface Match {
  /** The place of its last word. */
  end: number;
  weight: number;
  /** True of a form of the word that was asked for, and false of a longer word. */
  isExact: boolean;
  isInTitle: boolean;
}

/** Each post's matches, by the place of their first word. */
export type Matches = Map<Post, Map<number, Match>>;

/** "bookx" is taken for "book", and a Korean noun may be typed with a particle that the post lacks. */
const LONGEST_ENDING = 4;
const SHORTEST_STEM = 3;
/** One or two letters of an alphabet start too many words to download them all. */
const VERY_SHORT = /^(?:[\0-\x7f]{1,2}|[\x80-\u07ff])$/;
const NEAR_CHUNKS = 5;
/** The forms that do not start with their stem: hoping, dying, happy, skies, ability. */
const STEM_CHANGES = [
  { ending: 'e', inForm: 'i' },
  { ending: 'ie', inForm: 'y' },
  { ending: 'i', inForm: 'y' },
  { ending: 'y', inForm: 'ie' },
  { ending: 'bl', inForm: 'bil' },
];
const USUAL_ENDINGS = ['s', 'ed', 'ing'];

/** A shorter number, or a word short of a vowel sign, is another thing altogether. */
const mayHaveEnding = (term: string): boolean => !isUnspaced(term) && !hasStandIn(term) && !/\d$/.test(term);

/** Every English word with this stem starts with one of these. */
export function startsOfForms(root: string): string[] {
  const changes = STEM_CHANGES.filter(({ ending }) => root.endsWith(ending) && root !== ending);
  const changed = changes.map(({ ending, inForm }) => root.slice(0, -ending.length) + inForm);
  const isBeyondReach = root.length > 1 && VERY_SHORT.test(root);
  return [root, ...changed, ...(isBeyondReach ? USUAL_ENDINGS.map((ending) => root + ending) : [])];
}

/** From 0.89 for a word as long as the term, down to 0.37 for a much longer one. */
const likeness = (extraLetters: number): number => Math.exp(Math.exp(-((extraLetters + 1) ** 2) / 8) - 1);

function add(matches: Matches, post: Post, start: number, match: Match): void {
  const inPost = matches.get(post) ?? new Map<number, Match>();
  matches.set(post, inPost);
  // A compound and its parts share one place, which counts once.
  const other = inPost.get(start);
  if (!other) inPost.set(start, match);
  else inPost.set(start, { ...(other.weight < match.weight ? match : other), isExact: other.isExact || match.isExact });
}

function matchesOf(words: WordInSegment[], root: string): Matches {
  const matches: Matches = new Map();
  for (const { word, posts } of words) {
    const wordRoot = stem(word.text);
    const factor = likeness(Math.abs(wordRoot.length - root.length));
    for (const { page, at, weight, isInTitle } of word.places())
      add(matches, posts[page] as Post, at, {
        end: at,
        weight: weight * factor,
        isExact: wordRoot === root,
        isInTitle,
      });
  }
  return matches;
}

/** The forms of the term, and the longer words that start with it or with its stem. */
async function wordsLike(index: Index, term: string): Promise<WordInSegment[]> {
  const root = stem(term);
  const lookUp = (start: string): Promise<WordInSegment[]> =>
    index.wordsFrom(start, VERY_SHORT.test(start) ? NEAR_CHUNKS : Number.POSITIVE_INFINITY);
  const found = (await Promise.all([term, ...startsOfForms(root)].map(lookUp))).flat();
  const distinct = new Map(found.map((entry) => [entry.word, entry]));
  return [...distinct.values()].filter(({ word: { text } }) => text.startsWith(term) || stem(text).startsWith(root));
}

async function findWord(index: Index, typed: string): Promise<Matches> {
  const term = withoutAccents(typed);
  if (!term) return new Map();
  let words = await wordsLike(index, term);
  const shortest = mayHaveEnding(typed) ? Math.max(SHORTEST_STEM, typed.length - LONGEST_ENDING) : term.length;
  for (let length = term.length - 1; words.length === 0 && length >= shortest; length--) {
    const shorter = term.slice(0, length);
    const near = await index.wordsFrom(shorter, NEAR_CHUNKS);
    words = near.filter(({ word: { text } }) => text === shorter || stem(text) === shorter);
  }
  return matchesOf(words, stem(term));
}

/** The matches of `before` that one of `next` follows after one of the `steps`, lengthened to take it in. */
function followedBy(before: Matches, next: Matches, steps: number[]): Matches {
  const joined: Matches = new Map();
  for (const [post, inPost] of before) {
    const followers = next.get(post);
    if (!followers) continue;
    for (const [start, first] of inPost) {
      const second = steps.map((step) => followers.get(first.end + step)).find(Boolean);
      if (!second) continue;
      const weight = Math.min(first.weight, second.weight);
      add(joined, post, start, { ...second, weight, isExact: first.isExact && second.isExact });
    }
  }
  return joined;
}

async function findWholeOrParts(index: Index, { text, parts }: Term): Promise<Matches> {
  const terms = parts.map((part) => ({ text: part, parts: [], distance: 1 }));
  const [whole, apart] = await Promise.all([findWord(index, text), findInRow(index, terms)]);
  for (const [post, inPost] of apart) for (const [start, match] of inPost) add(whole, post, start, match);
  return whole;
}

/** Where the terms stand one after another. */
export async function findInRow(index: Index, terms: Term[]): Promise<Matches> {
  const found = await Promise.all(terms.map((term) => findWholeOrParts(index, term)));
  let matches: Matches = found[0] ?? new Map();
  for (const [at, { text, distance }] of terms.entries()) {
    const before = terms[at - 1]?.text;
    if (before === undefined) continue;
    // The parts of a compound share one place. So do two terms that find the same word, which is no match.
    const maySharePlace = !text.startsWith(before) && !before.startsWith(text);
    matches = followedBy(matches, found[at] as Matches, maySharePlace ? [distance, 0] : [distance]);
  }
  return matches;
}
