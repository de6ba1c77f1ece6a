// Which way a text runs. The search page uses this too, so it imports nothing.

export type Direction = 'ltr' | 'rtl';

/** The ranges that Unicode sets aside for scripts written from right to left. */
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]|[\ud802\ud803\ud83a\ud83b][\udc00-\udfff]/;
/** An address is in Latin letters whatever the language around it. */
const ADDRESS = /(?:https?:\/\/|www\.)\S+/g;
/** In a script without spaces, two characters count as a word. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{1,2}|\p{L}(?:[\p{L}\p{M}'’]|\u200c|\u200d){0,19}/gu;

export const hasRightToLeft = (text: string): boolean => RIGHT_TO_LEFT.test(text);

/**
 * Counts the words that run each way. `dir="auto"` goes by the first letter alone, and a count of letters would let
 * two long English terms outweigh a sentence in Hebrew or Arabic, whose words are short.
 */
export class WordTally {
  #rightToLeftLead = 0;
  #first: Direction | undefined;

  count(text: string): this {
    for (const word of text.replace(ADDRESS, ' ').match(WORD) ?? []) {
      const direction = hasRightToLeft(word) ? 'rtl' : 'ltr';
      this.#rightToLeftLead += direction === 'rtl' ? 1 : -1;
      this.#first ??= direction;
    }
    return this;
  }

  add(other: WordTally): void {
    this.#rightToLeftLead += other.#rightToLeftLead;
    this.#first ??= other.#first;
  }

  /** That of most words, or of the first in a tie. None where there are no words. */
  get direction(): Direction | undefined {
    if (this.#rightToLeftLead === 0) return this.#first;
    return this.#rightToLeftLead > 0 ? 'rtl' : 'ltr';
  }
}

/** The direction of most of a text's words, or that of what is `around` it if it has none. */
export function directionOf(text: string, around: Direction = 'ltr'): Direction {
  if (around === 'ltr' && !hasRightToLeft(text)) return 'ltr';
  return new WordTally().count(text).direction ?? around;
}
