import { decodeEntities, escapeHtml } from '../html.ts';
import type { Budget } from './budget.ts';
import type { GuardedLexer } from './lexer.ts';
import { mathSteps } from './library-estimates.ts';
import { withoutEscapes } from './math-escapes.ts';
import type { MathFinder, MathToken } from './math-finder.ts';
import { Macros } from './math-macros.ts';
import { EquationNumbers } from './math-numbers.ts';

type Library = () => typeof import('./math.ts') | undefined;

/** A formula cannot wrap, so one that may be wider than a phone scrolls by itself. */
const SHORT_FORMULA = 24;
const MAX_SOURCE = 8000;
const NEEDS_DISPLAY = /\\tag|\\begin\{(?:align|alignat|gather|multline|split|CD)\*?\}/;
const REFERENCE = /\\(eq)?ref\s*\{([^{}]*)\}/g;

/** Renders the formulas of one text, which share their macros and their numbers. */
export class Formulas {
  /** The sources of those that are shown as typed. */
  readonly unrendered: string[] = [];
  readonly #budget: Budget;
  readonly #finder: MathFinder;
  readonly #library: Library;
  readonly #numbers = new EquationNumbers();
  #macros: Macros | undefined;
  #laterLabels: Map<string, string> | undefined;

  constructor({ budget, math }: GuardedLexer, library: Library) {
    this.#budget = budget;
    this.#finder = math;
    this.#library = library;
  }

  fenced(tex: string): string {
    return this.render({ type: 'math', raw: tex, tex, display: true });
  }

  /** The text between an author's own tags. `words` renders what is no formula. */
  amid(text: string, words: (text: string) => string): string {
    let html = '';
    let from = 0;
    for (const { token, start, end } of this.#finder.within(text)) {
      const isAlone = token.raw.startsWith('$$') && token.raw === text.trim();
      html += words(text.slice(from, start)) + this.render({ ...token, display: token.display || isAlone });
      from = end;
    }
    return html + words(text.slice(from));
  }

  render(token: MathToken): string {
    const library = this.#library();
    const tex = token.tex.length > MAX_SOURCE ? undefined : this.#prepare(token.tex);
    if (tex?.trim() === '') return '';
    this.#budget.charge(mathSteps(tex ?? ''));
    const display = token.display || NEEDS_DISPLAY.test(tex ?? '');
    const math = tex && library?.toMathMl(tex, display);
    if (!math) {
      this.unrendered.push(token.raw.trim());
      return escapeHtml(token.raw);
    }
    this.#budget.keep(math);
    if (!display && tex.length <= SHORT_FORMULA) return math;
    return `<span class="${display ? 'scrolls' : 'scrolls-in-line'}" tabindex="0">${math}</span>`;
  }

  /** TeX that stands by itself: without the text's macros, labels and references. */
  #prepare(written: string): string | undefined {
    this.#budget.charge(written.length * 200);
    const decoded = decodeEntities(written).replace(/%\s*<!\[CDATA\[|%\]\]>/g, '');
    this.#macros ??= new Macros(this.#budget);
    const expanded = this.#macros.expand(this.#finder.isDeclared ? withoutEscapes(decoded) : decoded);
    if (expanded === undefined) return undefined;
    let isResolved = true;
    const tex = this.#numbers.number(expanded).replace(REFERENCE, (_all, isEquation: string, label: string) => {
      const tag = this.#numbers.labels.get(label) ?? this.#later(label);
      isResolved &&= tag !== undefined;
      this.#budget.charge((tag?.length ?? 0) * 100);
      return isEquation ? `\\text{(${tag})}` : `\\text{${tag}}`;
    });
    return isResolved ? tex : undefined;
  }

  /** The number of an equation that is still to come. */
  #later(label: string): string | undefined {
    if (!this.#laterLabels) {
      const { source } = this.#finder;
      this.#budget.charge(source.length * 200);
      const numbers = new EquationNumbers();
      const unfenced = source.replace(/^```math\n([^`]*)^```/gm, (_all, tex: string) => `$$\n${tex}$$`);
      for (const { token } of this.#finder.within(unfenced)) numbers.number(token.tex);
      this.#laterLabels = numbers.labels;
    }
    return this.#laterLabels.get(label);
  }
}
