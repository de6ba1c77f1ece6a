// Pagefind searches and shows one and the same text. So each word goes in once, folded, and what is needed to show it
// as written follows it in ASCII punctuation, which Pagefind stores but does not index.

import { type Change, codePointOf, fold, unfold } from './folding.ts';
import { GAP, isCommonHan, isEmoji, isPlain, isUnspaced, piecesOf, stretchesOf, unspacedLetterOf } from './words.ts';

export interface Piece {
  text: string;
  marked: boolean;
}

/** Starts the note of one change: its place, its length and the code points that were written. */
const NOTE = '^';
const NOTE_DIGITS = '!$%*-/:;=?';
/** Ends a word that has no space after it where one is usual, or the other way about. */
const UNUSUAL_SPACING = '~';

const ENDS_WITH_WIDE_PUNCTUATION = /[\u3001-\u303f\uff01-\uff0f\uff1a-\uff1f]$/;
/** Anything but ASCII, and what folding.ts changes in ASCII. */
const MAY_NEED_FOLDING = /[^\0-\x7f]|[~^+#]|\d\.\d/;
const SPACE = 0x20;
/** A call takes only so many arguments. */
const UNITS_AT_ONCE = 4096;
const MOST_REMEMBERED = 50_000;
/** A longer string seldom comes again, and V8 would keep the whole text that it was cut from. */
const LONGEST_REMEMBERED = 12;

const isSpaceUsual = (word: string): boolean => !isUnspaced(word) && !ENDS_WITH_WIDE_PUNCTUATION.test(word);

/** Most of any text is the same few thousand words. */
function remembering(convert: (text: string) => string): (text: string) => string {
  const known = new Map<string, string>();
  return (text) => {
    if (text.length > LONGEST_REMEMBERED) return convert(text);
    let converted = known.get(text);
    if (converted === undefined) {
      if (known.size === MOST_REMEMBERED) known.clear();
      converted = convert(text);
      known.set(text, converted);
    }
    return converted;
  };
}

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
  if (!MAY_NEED_FOLDING.test(word) || !/[\p{L}\p{N}~^]/u.test(word) || isEmoji(word)) return word;
  const { text, changes } = fold(word);
  return text + changes.map(noteOf).join('');
}

function decode(indexed: string): string {
  const [text = '', ...notes] = indexed.replace(UNUSUAL_SPACING, '').split(NOTE);
  return unfold({ text, changes: notes.map(changeOf) });
}

function encodeWithSpacing(word: string, spaceAfter: boolean): string {
  return spaceAfter === isSpaceUsual(word) ? encode(word) : encode(word) + UNUSUAL_SPACING;
}

/** Quicker than `split` and `join`, which make a string of every character. */
function spacedOut(run: string): string {
  let spaced = '';
  for (let start = 0; start < run.length; start += UNITS_AT_ONCE) {
    const end = Math.min(start + UNITS_AT_ONCE, run.length);
    const units: number[] = [];
    for (let at = start; at < end; at++) units.push(run.charCodeAt(at), SPACE);
    spaced += String.fromCharCode(...units);
  }
  return spaced.slice(0, -1);
}

const encodeInnerWord = remembering((word) => encodeWithSpacing(word, false));

const encodeStretch = remembering((stretch) => {
  // The space that a gap stands for is noted on the word before it.
  if (stretch === GAP) return UNUSUAL_SPACING;
  const pieces = piecesOf(stretch);
  const last = pieces.pop() ?? '';
  const encoded = pieces.map((piece) => (isCommonHan(piece) ? spacedOut(piece) : encodeInnerWord(piece)));
  encoded.push(isCommonHan(last) ? spacedOut(last) + UNUSUAL_SPACING : encodeWithSpacing(last, true));
  return encoded.join(' ');
});

/** The text as Pagefind should index it. */
export function toIndexText(text: string): string {
  const indexed = stretchesOf(text)
    .map((stretch) => (isPlain(stretch) ? stretch : encodeStretch(stretch)))
    .join(' ');
  // The last word always has the sign, or Pagefind would add a full stop.
  return !indexed || indexed.endsWith(UNUSUAL_SPACING) ? indexed : indexed + UNUSUAL_SPACING;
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
    add(unspacedLetterOf(word) ?? word, marks.has(index));
    const isUnusual = indexed[index]?.endsWith(UNUSUAL_SPACING);
    if (index < words.length - 1 && isSpaceUsual(word) !== isUnusual)
      add(' ', marks.has(index) && marks.has(index + 1));
  });
  return pieces;
}
