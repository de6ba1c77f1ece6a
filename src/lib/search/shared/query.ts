import { fold } from './folding.ts';
import { isEmoji, isUnspaced, unspacedLetterOf, type Word, wordsOf } from './words.ts';

export interface Term {
  text: string;
  /** The parts of a compound, which a post may have apart or inside a longer one. */
  parts: string[];
  /** How many words after the term before it this one stands. */
  distance: number;
}

/** Terms that must stand side by side in a post. */
export interface Phrase {
  terms: Term[];
  /** How many words a match covers after its last term. */
  tail: number;
}

const HAS_LETTERS = /[\p{L}\p{N}]/u;

function partsOf(word: string): string[] {
  // The first picture finds an emoji in any skin tone, and a flag is two letters.
  if (isEmoji(word)) return word.match(/^\p{RI}+|^./u) ?? [];
  const lowerCase = fold(word).text.toLowerCase();
  return lowerCase.split(/[^\p{L}\p{N}\p{M}]+/u).filter((part) => HAS_LETTERS.test(part));
}

function phraseOf(words: Word[]): Phrase {
  // A last letter that the word before has taken along need not be looked up.
  const beforeLast = words.at(-2)?.text ?? '';
  const tail = isUnspaced(beforeLast) && unspacedLetterOf(beforeLast) !== beforeLast ? 1 : 0;
  // Not every picture is an emoji that Pagefind knows, so one that is attached to a word is not asked for.
  const hasLetters = words.some(({ text }) => HAS_LETTERS.test(text));
  const terms: Term[] = [];
  let previous = 0;
  words.slice(0, words.length - tail).forEach(({ text }, position) => {
    const parts = hasLetters && isEmoji(text) ? [] : partsOf(text);
    if (parts.length === 0) return;
    const arePartsIndexed = parts.length > 1 && parts.every((part) => part.length > 1);
    terms.push({ text: parts.join(''), parts: arePartsIndexed ? parts : [], distance: position - previous });
    previous = position;
  });
  return { terms, tail };
}

/** Cuts at spaces, at the ends of a run of unspaced letters, and at dashes that stand for a pause. */
function groupsOf(words: Word[]): Word[][] {
  const groups: Word[][] = [];
  words.forEach((word, index) => {
    const before = words[index - 1];
    const continues =
      before && !before.spaceAfter && isUnspaced(before.text) === isUnspaced(word.text) && !/[—…]$/.test(before.text);
    if (continues) groups.at(-1)?.push(word);
    else groups.push([word]);
  });
  return groups;
}

/** Each quoted passage, each run of unspaced letters and each other word is a phrase. */
export function parseQuery(query: string): Phrase[] {
  return query
    .split(/["“”]/)
    .map(wordsOf)
    .flatMap((words, index) => (index % 2 === 1 ? [words] : groupsOf(words)))
    .map(phraseOf)
    .filter(({ terms }) => terms.length > 0);
}
