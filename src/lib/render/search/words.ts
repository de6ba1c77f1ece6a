// Where words begin and end, for the index and the query alike. The reader's browser runs this too.
//
// Pagefind either stems English or splits Chinese, never both. So the index is always English, and text in scripts
// that have no spaces goes in as overlapping pairs of letters: 今天好 becomes 今天 天好 好.

export interface Word {
  /** As written, with the punctuation around it. */
  text: string;
  spaceAfter: boolean;
}

const UNSPACED_SCRIPT = String.raw`[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
/** Those scripts share a few letters with the alphabets, all of which lie below Thai. */
const UNSPACED = String.raw`(?![\0-\u0dff])(?=[\p{L}\p{Nl}])${UNSPACED_SCRIPT}`;
/** Accents, invisible characters, and the voicing marks of half-width kana. */
const MARK = String.raw`[\p{M}\p{Default_Ignorable_Code_Point}\uff9e\uff9f]`;
const UNSPACED_LETTER = `${UNSPACED}${MARK}*`;
const PICTURE = String.raw`\p{Extended_Pictographic}`;
const EMOJI = String.raw`\p{RI}{1,2}|${PICTURE}(?:\u200d${PICTURE}|\p{Emoji_Modifier}|${MARK})*`;
const LETTERS = String.raw`(?:(?!${UNSPACED}|${PICTURE})[\p{L}\p{N}]|${MARK})+`;
const PUNCTUATION = String.raw`[^\p{L}\p{N}\p{M}\p{RI}${PICTURE}]`;
const HYPHEN = '[-‐‑－]';
/** Pagefind indexes what these join both whole and in parts, so "e-mail" is found by "email" and by "mail". */
const JOINERS = [
  "['’‘＇.．_＿·]",
  // It drops a part of one letter, so "plan-B" is two words. So is a range of numbers.
  String.raw`${HYPHEN}(?=\p{L}[\p{L}\p{N}\p{M}])`,
  String.raw`(?<!\p{N})${HYPHEN}(?=\p{N})`,
  String.raw`(?<=\d),(?=\d{3}(?!\d))`,
];
const SPACED_WORD = `${PUNCTUATION}*${LETTERS}(?:(?:${JOINERS.join('|')})${LETTERS})*${PUNCTUATION}*`;

const RUN_OR_WORD = new RegExp(`((?:${UNSPACED_LETTER})+)|${EMOJI}|${SPACED_WORD}|${PUNCTUATION}+`, 'gu');
const UNSPACED_LETTERS = new RegExp(UNSPACED_LETTER, 'gu');
const FIRST_UNSPACED_LETTER = new RegExp(`^${UNSPACED_LETTER}`, 'u');
const STARTS_WITH_EMOJI = new RegExp(`^(?:${EMOJI})`, 'u');
const PLAIN = /^[A-Za-z]+[.,]?$/;

/** True of most English words, which need neither cutting nor folding. */
export const isPlain = (word: string): boolean => PLAIN.test(word);

export const isEmoji = (word: string): boolean => STARTS_WITH_EMOJI.test(word);

/** The letter that a pair stands for, or nothing for any other word. */
export function firstOfPair(word: string): string | undefined {
  return word < '\u0e00' ? undefined : FIRST_UNSPACED_LETTER.exec(word)?.[0];
}

export const isPair = (word: string): boolean => firstOfPair(word) !== undefined;

function pairsOf(run: string): string[] {
  return (run.match(UNSPACED_LETTERS) ?? []).map((letter, index, all) => letter + (all[index + 1] ?? ''));
}

export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  // Pagefind takes a zero-width space for a boundary of its own making, and U+0085 for a space.
  const visible = text.normalize('NFC').replaceAll('\u200b', '');
  for (const stretch of visible.split(/[\s\u0085]+/)) {
    if (isPlain(stretch)) {
      words.push({ text: stretch, spaceAfter: true });
      continue;
    }
    for (const [word, run] of stretch.matchAll(RUN_OR_WORD))
      for (const piece of run ? pairsOf(run) : [word]) words.push({ text: piece, spaceAfter: false });
    const last = words.at(-1);
    if (last) last.spaceAfter = true;
  }
  return words;
}
