/** The marks that open or close a block of code, also inside a quote or a list item. */
const FENCE = /^[ \t>]*(?:[-*+] +|\d+[.)] +)?(`{3,}(?!.*`)|~{3,})/;
/** A list item, a footnote or HTML: what is indented under these is not code. */
const LIST_ITEM = /^\s*([-*+]|\d+[.)]|\[\^.*\]:)\s|^\s*</;
/** Text between equal runs of backticks, within one paragraph. */
const CODE_SPAN = /(?<![`\\])(`{1,3})(?!`)(?:[^\n]|\n(?!\n)){1,2000}?(?<!`)\1(?!`)/g;
/** Authors' texts have no control characters by now, so these cannot clash. */
const PLACEHOLDER = /\ue000\0(\d+)\0/g;

/** A text whose code is replaced by placeholders, so that links and shortcodes that are only being quoted are left alone. */
export class MaskedText {
  text: string;
  readonly #masked: string[] = [];

  constructor(markdown: string) {
    this.text = /```|~~~|\n\n( {4}|\t)/.test(markdown) ? this.#maskBlocks(markdown) : markdown;
    this.text = this.text.replace(CODE_SPAN, (span) => this.mask(span));
  }

  /** Gives a placeholder for `code` that no later rewriting touches. */
  mask(code: string): string {
    this.#masked.push(code);
    return `\ue000\0${this.#masked.length - 1}\0`;
  }

  #maskBlocks(markdown: string): string {
    let fence: string | undefined;
    let inList = false;
    let mayIndent = true;
    const lines = markdown.split('\n').map((line) => {
      const marks = FENCE.exec(line)?.[1];
      const isIndented = /^( {4}|\t)/.test(line);
      const isCode = Boolean(fence ?? marks) || (isIndented && mayIndent && !inList);
      if (!fence) fence = marks;
      else if (marks?.startsWith(fence) && line.trimEnd().endsWith(marks)) fence = undefined;
      if (!isCode && line.trim()) inList = LIST_ITEM.test(line) || (inList && (/^\s/.test(line) || !mayIndent));
      mayIndent = isCode || !line.trim();
      return isCode ? this.mask(line) : line;
    });
    return lines.join('\n');
  }

  replace(pattern: RegExp, replacement: (...groups: string[]) => string): void {
    this.text = this.text.replace(pattern, replacement);
  }

  /** `text`, or a part of it, with the code back in place. */
  restore(text = this.text): string {
    return text.replace(PLACEHOLDER, (_mark, index: string) => this.restore(this.#masked[Number(index)] ?? ''));
  }
}
