import { Lexer, type MarkedOptions, type Token, type TokensList } from 'marked';
import { MalformedError } from '../../support/errors.ts';
import { type Limits, pastLimit } from '../../support/limits.ts';
import { markupTest } from './tags.ts';

/** Each of these can make the inline parser scan to the end of the paragraph. */
const INLINE_TRIGGERS = /[*_~[\]<`\\$@(&]/g;
/** The scans that these start are several times slower. */
const SLOW_TRIGGERS = /[*_]|:\/\//g;
/** Most paragraphs have none of these, and need no parsing. */
const MAY_HOLD_MARKUP = /[*_~[<`\\$@\n]|:\/\/|www\./i;
/** Patterns scan a long word, or a long run of spaces, again from each of its characters. */
const LONG_RUNS = /[!-~]{200,}|[ \t]{200,}/g;

function count(text: string, pattern: RegExp): number {
  let found = 0;
  pattern.lastIndex = 0;
  while (pattern.test(text)) found++;
  return found;
}

/**
 * marked's lexer with a budget. Work is estimated from the text before it is done, never measured, so that a post
 * is refused on every machine or on none.
 */
export class GuardedLexer extends Lexer {
  readonly source: string;
  readonly isMarkup: (tag: string) => boolean;
  readonly #limits: Limits;
  #depth = 0;
  #work = 0;

  constructor(options: MarkedOptions, source: string, limits: Limits) {
    super(options);
    this.source = source;
    this.isMarkup = markupTest(source);
    this.#limits = limits;
  }

  charge(steps: number): void {
    this.#work += steps;
    if (this.#work > this.#limits.markdownWork)
      throw new MalformedError(pastLimit('its Markdown would take too long', 'markdownWork', this.#limits));
  }

  /** Gives a way to refund all later charges, since how often a text is rendered depends on what is loaded. */
  bookmark(): () => void {
    const work = this.#work;
    return () => {
      this.#work = work;
    };
  }

  checkDepth(depth: number): void {
    if (depth > this.#limits.markdownDepth)
      throw new MalformedError(pastLimit('its Markdown nests too deeply', 'markdownDepth', this.#limits));
  }

  #nested<T>(work: () => T): T {
    this.checkDepth(this.#depth++);
    const result = work();
    this.#depth--;
    return result;
  }

  override blockTokens(src: string, tokens?: Token[], clipped?: boolean): TokensList {
    // Block rules look ahead from each line to the next blank one. Fenced code is passed over in one step.
    const prose = src.includes('```') ? src.replace(/^```[^\n`]*\n[\s\S]*?(?:\n```$|$(?![\s\S]))/gm, '\n') : src;
    this.charge(src.length * 50);
    for (const run of prose.split('\n\n')) this.charge(count(run, /\n/g) * run.length);
    for (const [run] of prose.matchAll(/[ \t]{200,}|[#=>*_|:-][ \t#=>*_|:-]{200,}/g)) this.charge(run.length ** 2);
    return this.#nested(() => super.blockTokens(src, tokens as TokensList, clipped) as TokensList);
  }

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    if (src && !MAY_HOLD_MARKUP.test(src)) {
      tokens.push({ type: 'text', raw: src, text: src });
      return tokens;
    }
    this.charge((count(src, INLINE_TRIGGERS) + count(src, SLOW_TRIGGERS) * 2) * (src.length * 4 + 500) + 500);
    if (src.length >= 200)
      for (const [run] of src.matchAll(LONG_RUNS)) if (!run.includes(';base64,')) this.charge(run.length ** 2);
    return this.#nested(() => super.inlineTokens(src, tokens));
  }
}
