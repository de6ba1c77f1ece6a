import { type Limits, pastLimit } from '../../config/limits.ts';
import { MalformedError } from '../../support/errors.ts';

/** Even an empty text is allowed what this many characters are. */
export const OVERHEAD_LENGTH = 200;

/**
 * What one text may cost in work, nesting and HTML. Work is estimated from the text, never timed, so that a post is
 * refused on every machine or on none. A step is about a nanosecond.
 */
export class Budget {
  readonly #limits: Limits;
  readonly #maxWork: number;
  readonly #maxHtml: number;
  #work = 0;
  #html = 0;

  constructor(source: string, limits: Limits, maxWork = limits.markdownWork) {
    this.#limits = limits;
    this.#maxWork = maxWork;
    this.#maxHtml = limits.markdownGrowth * (source.length + OVERHEAD_LENGTH);
  }

  /** The steps taken so far. A charge that was refused stands for work that was never done. */
  get work(): number {
    return Math.min(this.#work, this.#maxWork);
  }

  charge(steps: number): void {
    this.#work += steps;
    if (this.#work <= this.#maxWork) return;
    if (this.#maxWork < this.#limits.markdownWork)
      throw new MalformedError('its Markdown would take too long for a text of its length');
    throw new MalformedError(pastLimit('its Markdown would take too long', 'markdownWork', this.#limits));
  }

  /** Counts a piece of HTML that can be far longer than its source, so that such pieces never pile up. */
  keep(html: string): string {
    this.#html += html.length;
    this.checkHtml(this.#html);
    return html;
  }

  checkHtml(length: number): void {
    if (length > this.#maxHtml)
      throw new MalformedError(pastLimit('its Markdown would give too much HTML', 'markdownGrowth', this.#limits));
  }

  checkDepth(depth: number): void {
    if (depth > this.#limits.markdownDepth)
      throw new MalformedError(pastLimit('its Markdown nests too deeply', 'markdownDepth', this.#limits));
  }

  /** Gives a way to refund all later charges, since how often a text is rendered depends on what is loaded. */
  bookmark(): () => void {
    const work = this.#work;
    const html = this.#html;
    return () => {
      this.#work = work;
      this.#html = html;
    };
  }
}
