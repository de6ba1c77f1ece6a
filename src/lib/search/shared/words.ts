// Where words begin and end, for the index and the query alike. The reader's browser runs this too.
//
// Scripts that have no spaces are not cut by a dictionary, which would differ between browsers. Each letter starts a
// word, and a query finds those that stand side by side. A Chinese character is rare enough to be a word alone. A letter
// of kana or Thai is not, so it takes the next letter along: かなた becomes かな なた た.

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
const PLAIN = /^[("'<[]*[A-Za-z]+(?:['._][A-Za-z]+)*[.,:;!?()"'>\]]*$/;
const COMMON_HAN = /^[\u4e00-\u9fff]+$/;
const STARTS_WITH_HAN = /^\p{sc=Han}/u;
const ENDS_WITH_HAN = /\p{sc=Han}$/u;
/** A word of no letters. It takes up a place, so that characters with a space between them are not side by side. */
export const GAP = '';

/** True of most English words, which need neither cutting nor folding. */
export const isPlain = (word: string): boolean => PLAIN.test(word);

/** True of most runs of Chinese, where each UTF-16 unit is a word that needs no folding. */
export const isCommonHan = (run: string): boolean => COMMON_HAN.test(run);

export const isEmoji = (word: string): boolean => STARTS_WITH_EMOJI.test(word);

/** The letter that a word of an unspaced script stands for, or nothing for any other word. */
export function unspacedLetterOf(word: string): string | undefined {
  return word < '\u0e00' ? undefined : FIRST_UNSPACED_LETTER.exec(word)?.[0];
}

export const isUnspaced = (word: string): boolean => unspacedLetterOf(word) !== undefined;

function wordsInRun(run: string): string[] {
  const letters = run.match(UNSPACED_LETTERS) ?? [];
  return letters.map((letter, index) => (STARTS_WITH_HAN.test(letter) ? letter : letter + (letters[index + 1] ?? '')));
}

/** What stands between the spaces of a text. */
export function stretchesOf(text: string): string[] {
  const stretches: string[] = [];
  // Pagefind takes a zero-width space for a boundary of its own making, and U+0085 for a space.
  const visible = text.normalize('NFC').replaceAll('\u200b', '');
  for (const stretch of visible.split(/[\s\u0085]+/)) {
    if (isUnspaced(stretch) && ENDS_WITH_HAN.test(stretches.at(-1)?.slice(-2) ?? '')) stretches.push(GAP);
    if (stretch) stretches.push(stretch);
  }
  return stretches;
}

/** The words of a stretch, with each run of common Chinese left whole, since cutting it is slow. */
export function piecesOf(stretch: string): string[] {
  if (stretch === GAP) return [GAP];
  const words: string[] = [];
  // `matchAll` would copy this large pattern for every stretch.
  for (let match = RUN_OR_WORD.exec(stretch); match; match = RUN_OR_WORD.exec(stretch)) {
    const [word, run] = match;
    if (run && !isCommonHan(run)) for (const piece of wordsInRun(run)) words.push(piece);
    else words.push(word);
  }
  return words;
}

export function wordsOf(text: string): Word[] {
  return stretchesOf(text).flatMap((stretch) =>
    piecesOf(stretch)
      .flatMap((piece) => (isCommonHan(piece) ? piece.split('') : piece))
      .map((word, index, all) => ({ text: word, spaceAfter: index === all.length - 1 })),
  );
}
