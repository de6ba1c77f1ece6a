import { escapeHtml } from '../html.ts';
import type { Budget } from './budget.ts';
import { mathSteps } from './library-estimates.ts';
import type { MathToken } from './math-syntax.ts';

type Library = () => typeof import('./math.ts') | undefined;

/** A formula cannot wrap, so one that may be wider than a phone scrolls by itself. */
const SHORT_FORMULA = 24;

/** Renders the formulas of one text. */
export class Formulas {
  readonly #budget: Budget;
  readonly #library: Library;

  constructor(budget: Budget, library: Library) {
    this.#budget = budget;
    this.#library = library;
  }

  fenced(tex: string): string {
    return this.render({ type: 'math', raw: tex, tex, display: true });
  }

  render({ raw, tex, display }: MathToken): string {
    const library = this.#library();
    this.#budget.charge(mathSteps(tex));
    const math = library?.toMathMl(tex, display);
    if (!math) return escapeHtml(raw);
    this.#budget.keep(math);
    if (!display && tex.length <= SHORT_FORMULA) return math;
    return `<span class="${display ? 'scrolls' : 'scrolls-in-line'}" tabindex="0">${math}</span>`;
  }
}
