// Shared by the indexer and the reader's browser, so it imports nothing.
//
// Pagefind either stems English or splits Chinese, never both. So the index is always English, and text in scripts
// that have no spaces goes in as overlapping pairs of characters: 今天好 becomes 今天 天好 好.

const LETTER =
  '(?=[\\p{L}\\p{Nl}])[\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}](?<![\\0-\\u0dff])\\p{M}*';
const LETTERS = new RegExp(LETTER, 'gu');
const RUN = new RegExp(`( ?)((?:${LETTER})+)( ?)`, 'gu');
/** Marks where the author had a real space. Pagefind ignores it as punctuation. */
const SPACE = '‸';
const PAIR = new RegExp(`^(${SPACE}?)(${LETTER})(${LETTER})?(${SPACE}?)$`, 'u');

function pairsOf(run: string): string[] {
  return (run.match(LETTERS) ?? []).map((letter, index, all) => letter + (all[index + 1] ?? ''));
}

/** The text as Pagefind should index it. */
export function toIndexText(text: string): string {
  // Pagefind takes a zero-width space for a boundary of its own making, and does not split at dashes.
  const plain = text
    .normalize('NFC')
    .replaceAll('\u200b', '')
    .replace(/[—…]+(?=\S)/g, '$& ');
  if (!/[\u0e00-\u1fff\u3000-\uffff]/.test(plain)) return plain;
  return plain
    .replace(
      RUN,
      (_all, before: string, run: string, after: string) =>
        ` ${before && SPACE}${pairsOf(run).join(' ')}${after && SPACE} `,
    )
    .replace(/ +/g, ' ')
    .trim();
}

export interface Piece {
  text: string;
  marked: boolean;
}

/** The author's text again from indexed words, with those at `marks` picked out. */
export function fromIndexWords(words: string[], marks: ReadonlySet<number> = new Set()): Piece[] {
  const pieces: Piece[] = [];
  const add = (text: string, marked: boolean): void => {
    const last = pieces.at(-1);
    if (last?.marked === marked) last.text += text;
    else if (text) pieces.push({ text, marked });
  };
  let afterPlainWord = false;
  words.forEach((word, index) => {
    // Pagefind ends each block with a full stop of its own.
    const [, before, letter, , after] = PAIR.exec(word.replace(/\.$/, '')) ?? [];
    if (before || (!letter && afterPlainWord)) add(' ', marks.has(index) && marks.has(index - 1));
    add(letter ?? word, marks.has(index));
    if (after) add(' ', false);
    afterPlainWord = !letter;
  });
  return pieces;
}

/** Terms that must stand side by side in a post. */
export interface Phrase {
  terms: string[];
  /** How many indexed words a match covers. */
  span: number;
}

export const isPair = (term: string): boolean => PAIR.test(term);

function phraseOf(words: string[]): Phrase {
  const terms = words
    .map((word) => word.replace(/^#+|[^\p{L}\p{N}\p{M}\p{Extended_Pictographic}_+#]/gu, ''))
    .filter(Boolean);
  // A run's last letter stands alone only where the run ends, which the reader's run need not.
  const endsInRun = terms.length > 1 && Boolean(PAIR.exec(terms.at(-2) as string)?.[3]);
  return { terms: endsInRun ? terms.slice(0, -1) : terms, span: terms.length };
}

/** Each quoted passage, each run of unspaced letters and each other word is a phrase. */
export function parseQuery(query: string): Phrase[] {
  const passages = query
    .normalize('NFC')
    .split(/["“”]/)
    .flatMap((part, index) => (index % 2 === 1 ? [part] : part.replace(RUN, ' $2 ').split(/[\s—…]+/)));
  return passages.map((passage) => phraseOf(toIndexText(passage).split(/\s+/))).filter(({ terms }) => terms.length > 0);
}
