// One spelling for all the ways to write a word, for the index and the query alike. The reader's browser runs this too.
//
// Pagefind itself drops case, accents and punctuation, and splits at ASCII punctuation only. This does the rest, and
// hides from it the marks and signs that it must not drop by putting letters in their place: stand-ins.

/** What folding replaced, where that cannot be told from the result. */
export interface Change {
  /** Where the replacement starts in the folded word. */
  at: number;
  length: number;
  written: string;
}

export interface Folded {
  text: string;
  changes: Change[];
}

/** Letters that Unicode does not take apart. */
const PLAIN_SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ð: 'd',
  đ: 'd',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  ŋ: 'n',
  ø: 'o',
  ŧ: 't',
  ς: 'σ',
  σ: 'σ',
  ٱ: 'ا',
};
const RESPELLED_CAPITAL = /[ẞÆŒÞÐĐĦŁŊØŦΣ]/;
const APOSTROPHE_LETTER = /[ʹʻʼʾʿ]/;
/** Soft hyphens, joiners, direction marks and the Arabic stroke that stretches a word. */
const IGNORED = /[\p{Default_Ignorable_Code_Point}\u0640]/u;
/** Persian is typed with it, with a space or with nothing, so it joins like a hyphen. */
const NON_JOINER = '\u200c';
/** Thai and Lao AM, which are typed whole. */
const KEPT_WHOLE = /[\u0e33\u0eb3]/;
/** A half-width kana with its voicing mark, all else but ASCII, and the two signs that index-text.ts keeps for itself. */
const FOLDABLE = /[\uff66-\uff9d][\uff9e\uff9f]|[^\0-\x7f]|[~^]/gu;

/** From Devanagari to Khmer, marks are vowels and tones. The nukta is left out, as typists leave it out. */
const VOWEL_SIGN = /(?![\u093c\u09bc\u0a3c\u0abc\u0b3c\u0cbc])(?=\p{M})[\u0900-\u109f\u1780-\u17dd]/gu;
/** Added to a vowel sign, gives a Tangut letter: these have no case and no accents. */
const VOWEL_SHIFT = 0x17000;
const SIGNS = '.+#';
const SIGN_STAND_INS = 'ᐧᐩᐦ';
/** The dots of 2.40.1, and the signs of C++ and C#. */
const MEANINGFUL_SIGNS = /(?<=\d)\.(?=\d)|(?=[+#])(?<=(?:^|[^\p{L}\p{N}])[A-Za-z])[+#]+/gu;
const STAND_IN = new RegExp(String.raw`[${SIGN_STAND_INS}\u{17900}-\u{187dd}]`, 'gu');

export const codePointOf = (character: string): number => character.codePointAt(0) as number;

export const hasStandIn = (text: string): boolean => text.search(STAND_IN) >= 0;

function hideSigns(signs: string): string {
  return Array.from(signs, (sign) => SIGN_STAND_INS[SIGNS.indexOf(sign)]).join('');
}

function revealStandIns(text: string): string {
  return text.replace(
    STAND_IN,
    (letter) => SIGNS[SIGN_STAND_INS.indexOf(letter)] ?? String.fromCodePoint(codePointOf(letter) - VOWEL_SHIFT),
  );
}

function spell(character: string): string {
  if (character === NON_JOINER || APOSTROPHE_LETTER.test(character)) return '-';
  if (character.search(FOLDABLE) < 0) return character;
  if (IGNORED.test(character)) return '';
  if (KEPT_WHOLE.test(character)) return character;
  const parts = character.normalize('NFKD');
  if (!/[\p{L}\p{N}\p{M}]/u.test(character)) return SIGNS.includes(parts) ? parts : '-';
  return Array.from(parts, (part) => PLAIN_SPELLINGS[part.toLowerCase()] ?? part)
    .join('')
    .normalize('NFC')
    .replace(/[^\p{L}\p{N}\p{M}]/gu, '-')
    .replace(VOWEL_SIGN, (sign) => String.fromCodePoint(codePointOf(sign) + VOWEL_SHIFT));
}

const spellings = new Map<string, { text: string; isReversible: boolean }>();

function spellingOf(character: string): { text: string; isReversible: boolean } {
  let spelling = spellings.get(character);
  if (!spelling) {
    const text = spell(character);
    spelling = { text, isReversible: revealStandIns(text) === character };
    spellings.set(character, spelling);
  }
  return spelling;
}

export function fold(word: string): Folded {
  const changes: Change[] = [];
  let growth = 0;
  // Pagefind splits a word where its case changes, so one in capitals is lowered whole if any letter of it is.
  const lowersAll = RESPELLED_CAPITAL.test(word) && !/\p{Ll}/u.test(word);
  const spelled = word.replace(lowersAll ? /./gu : FOLDABLE, (character: string, offset: number) => {
    const spelling = spellingOf(character);
    const text = lowersAll ? spelling.text.toLowerCase() : spelling.text;
    if (!spelling.isReversible || text !== spelling.text)
      changes.push({ at: offset + growth, length: text.length, written: character });
    growth += text.length - character.length;
    return text;
  });
  return { text: spelled.replace(MEANINGFUL_SIGNS, hideSigns), changes };
}

/** The word as it was written. */
export function unfold({ text, changes }: Folded): string {
  let word = '';
  let done = 0;
  for (const { at, length, written } of changes) {
    word += revealStandIns(text.slice(done, at)) + written;
    done = at + length;
  }
  return word + revealStandIns(text.slice(done));
}
