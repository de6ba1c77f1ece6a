import { Lexer, type MarkedOptions, type Token, type TokensList } from 'marked';
import type { Budget } from './budget.ts';
import { blockSteps, inlineSteps, readingSteps, TOKEN_STEPS } from './estimates.ts';
import { MathFinder } from './math-finder.ts';
import { markupTest } from './tags.ts';

/** Most paragraphs have none of these, and need no parsing. */
const MAY_HOLD_MARKUP = /[*_~[<`\\$@\n]|:\/\/|www\./i;
/** A heading's underline may stand after the marks of quotes and lists, so only its end is looked for. */
const UNDERLINE_END = /[=-][^\S\n]*$/m;
const EMPTY_CELL = '<td></td>';

/** marked's lexer with a budget. */
export class GuardedLexer extends Lexer {
  readonly budget: Budget;
  readonly isMarkup: (tag: string) => boolean;
  readonly hasFootnotes: boolean;
  /** These spare a text the rules that cannot match anywhere in it. */
  readonly mayHoldMath: boolean;
  readonly mayHoldUnderline: boolean;
  readonly math: MathFinder;
  /** The text whose inline tokens were last asked for, before marked masks any of it. */
  inlineSource = '';
  readonly #source: string;
  #labels: Map<string, number> | undefined;
  #depth = 0;
  #emptyCells = 0;

  constructor(options: MarkedOptions, source: string, budget: Budget, declaresMath = false) {
    super(options);
    this.budget = budget;
    this.isMarkup = markupTest(source);
    this.hasFootnotes = source.includes('[^');
    this.mayHoldMath = source.includes('$') || source.includes('\\');
    this.mayHoldUnderline = UNDERLINE_END.test(source);
    this.math = new MathFinder(source, declaresMath, budget);
    this.#source = source;
  }

  /** How often the text has `[label]`, in any letter case. */
  mentions(label: string): number {
    if (/[[\]]/.test(label)) {
      this.budget.charge(this.#source.length * 4);
      return this.#source.toLowerCase().split(`[${label}]`).length - 1;
    }
    if (!this.#labels) {
      this.#labels = new Map();
      for (const [, found = ''] of this.#source.toLowerCase().matchAll(/\[([^[\]]*)\]/g))
        this.#labels.set(found, (this.#labels.get(found) ?? 0) + 1);
    }
    return this.#labels.get(label) ?? 0;
  }

  #nested<T>(work: () => T): T {
    this.budget.checkDepth(this.#depth++);
    const result = work();
    this.#depth--;
    return result;
  }

  override blockTokens(src: string, tokens?: Token[], clipped?: boolean): TokensList {
    this.budget.charge(readingSteps(src));
    this.budget.charge(blockSteps(src));
    return this.#nested(() => super.blockTokens(src, tokens as TokensList, clipped) as TokensList);
  }

  /** marked calls this as it makes each paragraph and cell, those that pad a table's short rows included. */
  override inline(src: string, tokens?: Token[]): Token[] {
    this.budget.charge(TOKEN_STEPS * 2);
    if (!src) this.budget.checkHtml(++this.#emptyCells * EMPTY_CELL.length);
    return super.inline(src, tokens);
  }

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    if (!src) return tokens;
    if (!MAY_HOLD_MARKUP.test(src)) {
      tokens.push({ type: 'text', raw: src, text: src });
      return tokens;
    }
    this.budget.charge(inlineSteps(src));
    this.inlineSource = src;
    return this.#nested(() => super.inlineTokens(src, tokens));
  }
}
