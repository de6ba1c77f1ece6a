// Pagefind searches and shows one and the same text. So each word goes in once, folded, and what is needed to show it
// as written follows it in ASCII punctuation, which Pagefind stores but does not index.

import { type Change, codePointOf, fold, unfold } from './folding.ts';
import { firstOfPair, isEmoji, isPair, isPlain, wordsOf } from './words.ts';

export interface Piece {
  text: string;
  marked: boolean;
}

/** Starts the note of one change: its place, its length and the code points that were written. */
const NOTE = '^';
const NOTE_DIGITS = '!$%*-/:;=?';
/** Ends a word that has no space after it where one is usual, or the other way about. */
const UNUSUAL_SPACING = '~';

const isSpaceUsual = (word: string, next: string): boolean => !isPair(word) && !isPair(next);

function noteOf({ at, length, written }: Change): string {
  const numbers = [at, length, ...Array.from(written, codePointOf)];
  return NOTE + numbers.join().replace(/\d/g, (digit) => NOTE_DIGITS.charAt(Number(digit)));
}

function changeOf(note: string): Change {
  const numbers = note.replace(/[^,]/g, (sign) => String(NOTE_DIGITS.indexOf(sign))).split(',');
  const [at = 0, length = 0, ...codePoints] = numbers.map(Number);
  return { at, length, written: String.fromCodePoint(...codePoints) };
}

function encode(word: string): string {
  // Without letters or digits there is nothing to fold, and Pagefind finds emoji by itself.
  if (isPlain(word) || !/[\p{L}\p{N}~^]/u.test(word) || isEmoji(word)) return word;
  const { text, changes } = fold(word);
  return text + changes.map(noteOf).join('');
}

function decode(indexed: string): string {
  const [text = '', ...notes] = indexed.replace(UNUSUAL_SPACING, '').split(NOTE);
  return unfold({ text, changes: notes.map(changeOf) });
}

/** The text as Pagefind should index it. */
export function toIndexText(text: string): string {
  const words = wordsOf(text);
  const indexed = words.map(({ text: word, spaceAfter }, index) => {
    const next = words[index + 1];
    // The last word always has the sign, or Pagefind would add a full stop.
    const isUsual = next && spaceAfter === isSpaceUsual(word, next.text);
    return isUsual ? encode(word) : encode(word) + UNUSUAL_SPACING;
  });
  return indexed.join(' ');
}

/** The author's text again from indexed words, with those at `marks` picked out. */
export function fromIndexWords(indexed: string[], marks: ReadonlySet<number> = new Set()): Piece[] {
  const pieces: Piece[] = [];
  const add = (text: string, marked: boolean): void => {
    const last = pieces.at(-1);
    if (last?.marked === marked) last.text += text;
    else if (text) pieces.push({ text, marked });
  };
  const words = indexed.map(decode);
  words.forEach((word, index) => {
    add(firstOfPair(word) ?? word, marks.has(index));
    const next = words[index + 1];
    const isUnusual = indexed[index]?.endsWith(UNUSUAL_SPACING);
    if (next && isSpaceUsual(word, next) !== isUnusual) add(' ', marks.has(index) && marks.has(index + 1));
  });
  return pieces;
}
