import type { Budget } from './budget.ts';
import { isBracketFormula, isDollarFormula, isDoubleDollarFormula } from './math-signs.ts';

export interface MathToken {
  type: 'math';
  raw: string;
  tex: string;
  display: boolean;
}

export interface Found {
  token: MathToken;
  start: number;
  end: number;
}

/** How far the end of a formula is looked for. */
const REACH = 8000;
const STEPS_PER_CHARACTER = 30;

const ENVIRONMENT =
  /^\\begin\{((?:equation|align|alignat|flalign|aligned|gather|gathered|multline|eqnarray|split|displaymath|math|cases|array|CD|[pbBvV]?matrix)\*?)\}/;
const DOUBLE_DOLLARS = /^\$\$(?!\$)((?:\\[\s\S]|[^\\$`]|\$(?!\$))+)\$\$/;
/** The second form is GitHub's. */
const DOLLARS = /^\$((?:\\[\s\S]|[^\\$`\n]|\n(?!\s*\n))+)\$|^\$`([^`\n]+)`\$/;
const BRACKET = /^\\{1,2}[([]/;
const REFERENCE = /^\\(eq)?ref\{[^{}\n]{1,100}\}/;
/** What Kramdown and MathJax 2 leave in HTML. Groups: the mode, and the TeX. */
const SCRIPT = /^<script type=["']math\/tex(; ?mode=display)?["']>([\s\S]*?)<\/script>/;
/** Once a text has one such formula, its `\(x\)` is another. */
const PLAIN_BRACKET_FORMULA = /\\\((?:[^\\\n]{0,80}\\[A-Za-z]{2}|[^\\\n]{1,80}[\^=][^\\\n]{1,80}\\\))/;
const BLANK_LINE = /\n[ \t]*\n/;

const formula = (raw: string, tex: string, display: boolean): MathToken => ({ type: 'math', raw, tex, display });

/** Finds the formulas of one text. Where it declares maths, the looser forms that MathJax takes count too. */
export class MathFinder {
  readonly isDeclared: boolean;
  readonly source: string;
  readonly #budget: Budget;
  #usesBrackets: boolean | undefined;

  constructor(source: string, isDeclared: boolean, budget: Budget) {
    this.source = source;
    this.isDeclared = isDeclared;
    this.#budget = budget;
  }

  /** The formula that opens `text`. `before` is the character before it. */
  at(text: string, before: string): MathToken | undefined {
    if (!/^[$\\<]/.test(text)) return undefined;
    const src = text.slice(0, REACH);
    if (src.startsWith('$$')) return this.#doubleDollars(src, before);
    if (src[0] === '$') return this.#dollars(src, before);
    if (src.startsWith('<script')) {
      const [raw, mode, tex = ''] = this.#match(SCRIPT, src);
      return raw ? formula(raw, tex, Boolean(mode)) : undefined;
    }
    const [reference, isEquation] = REFERENCE.exec(src) ?? [];
    if (reference) return isEquation || this.isDeclared ? formula(reference, reference, false) : undefined;
    return this.#environment(src) ?? this.#brackets(src, before);
  }

  /** The formulas outside code that start before `limit`. The last may end after it. */
  *within(text: string, limit = text.length): Generator<Found> {
    const head = text.slice(0, limit);
    const marks = /`+|\$+|\\[\s\S]|<script/g;
    for (let mark = marks.exec(head); mark; mark = marks.exec(head)) {
      const { 0: opener, index: start } = mark;
      this.#budget.charge(200);
      if (opener[0] === '`') {
        const close = head.indexOf(opener, marks.lastIndex);
        if (close < 0) this.#budget.charge(head.length - start);
        else marks.lastIndex = close + opener.length;
        continue;
      }
      const token = this.at(text.slice(start), text[start - 1] ?? '');
      if (!token) continue;
      marks.lastIndex = start + token.raw.length;
      yield { token, start, end: marks.lastIndex };
    }
  }

  #match(pattern: RegExp, src: string): (string | undefined)[] {
    const match = pattern.exec(src);
    this.#budget.charge(match ? match[0].length * STEPS_PER_CHARACTER : src.length * 4);
    return match ?? [];
  }

  #upTo(closer: string, src: string, from: number): string | undefined {
    const index = src.indexOf(closer, from);
    this.#budget.charge(index < 0 ? src.length : index * STEPS_PER_CHARACTER);
    return index < 0 ? undefined : src.slice(0, index + closer.length);
  }

  #dollars(src: string, before: string): MathToken | undefined {
    const [raw, tex = '', quoted] = this.#match(DOLLARS, src);
    if (!raw || before === '$') return undefined;
    if (quoted) return formula(raw, quoted, false);
    const surroundings = { before, after: src[raw.length] ?? '', isDeclared: this.isDeclared };
    return isDollarFormula(tex, surroundings) ? formula(raw, tex, false) : undefined;
  }

  /** As in Kramdown, one that shares its line with words is set in that line. */
  #doubleDollars(src: string, before: string): MathToken | undefined {
    const [raw, tex = ''] = this.#match(DOUBLE_DOLLARS, src);
    if (!raw || before === '$' || !isDoubleDollarFormula(tex, this.isDeclared)) return undefined;
    const standsAlone = /^\n?$/.test(before) && /^[ \t]*(?:\n|$)/.test(src.slice(raw.length));
    const isOwnBlock = /^\n?$/.test(before) || /^[ \t]*\n/.test(tex);
    if (!isOwnBlock && BLANK_LINE.test(tex) && !tex.includes('\\begin')) return undefined;
    return formula(raw, tex, standsAlone || /^[ \t]*\n/.test(tex));
  }

  #environment(src: string): MathToken | undefined {
    const [opener, name] = ENVIRONMENT.exec(src) ?? [];
    const raw = opener && this.#upTo(`\\end{${name}}`, src, opener.length);
    return raw ? formula(raw, raw, name !== 'math') : undefined;
  }

  #brackets(src: string, before: string): MathToken | undefined {
    const opener = BRACKET.exec(src)?.[0];
    if (!opener) return undefined;
    const isDoubled = opener.length === 3;
    const display = opener.endsWith('[');
    const raw = this.#upTo(opener.slice(0, -1) + (display ? ']' : ')'), src, opener.length);
    if (!raw || (isDoubled && !this.isDeclared)) return undefined;
    const tex = raw.slice(opener.length, -opener.length);
    if (tex.includes('`') || (BLANK_LINE.test(tex) && !(display && /^\s*[\n\\]/.test(tex)))) return undefined;
    this.#usesBrackets ??= this.isDeclared || PLAIN_BRACKET_FORMULA.test(this.source);
    // `\[1\]` cites a source and `file\(s\)` is a plural, even among formulas.
    const isApart = display ? /^\s[\s\S]*\s$/.test(tex) : !/[A-Za-z]/.test(before);
    return isBracketFormula(tex, isDoubled || (this.#usesBrackets && isApart)) ? formula(raw, tex, display) : undefined;
  }
}
