/** The marks that open or close a block of code, also inside a quote or a list item. Groups: what precedes, the marks. */
const FENCE = /^([ \t>]*(?:[-*+] +|\d+[.)] +)?)(`{3,}(?!.*`)|~{3,})/;
/** A list item, a footnote, HTML, a template tag or an admonition: what is indented under these is not code. */
const CONTAINER = /^\s*([-*+]|\d+[.)]|\[\^.*\]:|!!!|\?\?\?\+?|===)\s|^\s*(<|\{[{%]|:::)/;
/** HTML that Markdown reads nothing in, up to its end. */
const OPAQUE_HTML = /^\s*<(script|style|!--)/;
/** A blank line, a list item, a heading, a table's row or a line of code. */
const NEW_BLOCK = String.raw`[ \t>]*(?:\n|[-*+] |\d+[.)] |#{1,6} |\||\ue000\0[LF])`;
/** Text between equal runs of backticks, within one block. */
const CODE_SPAN = new RegExp(
  String.raw`(?<![\x60\\])(\x60{1,3})(?!\x60)(?:[^\n]|\n(?!${NEW_BLOCK})(?<!^#{1,6} .{0,300}\n)){1,2000}?(?<!\x60)\1(?!\x60)`,
  'gm',
);
const CODE_TAG = '(?:highlight|codeblock|code)';
const OPENS_CODE = String.raw`(?:\{%-?|\{\{[<%]) ?${CODE_TAG}\b`;
const MAY_OPEN_CODE = new RegExp(OPENS_CODE);
/** Code between template tags. Groups: the opening tag and the code. */
const TAGGED_CODE = new RegExp(
  String.raw`(?<=^|[\s>])(${OPENS_CODE}[^{}\n]{0,300}\}\}?)((?:(?!${OPENS_CODE})[\s\S])*?)(?=(?:\{%-? ?end|\{\{[<%] ?/ ?)${CODE_TAG} ?[->%])`,
  'g',
);
/** Authors' texts have no control characters by now, so these cannot clash. `L` is a line of code, `F` an opening fence. */
const PLACEHOLDER = /\ue000\0[LF]?(\d+)\0/g;
/** The line that opens a block of code. Groups: its indentation and its placeholder. */
export const MASKED_FENCE = /^([ \t]*)(\ue000\0F\d+\0)/gm;

export const isCodeLine = (line: string): boolean => /\ue000\0[LF]/.test(line);

/** Text between two marks. Each stops at the next opening mark, so that marks that never close cost little. */
export function between(open: string, close: string): RegExp {
  return new RegExp(`${open}(?:(?!${open})[\\s\\S])*?${close}`, 'g');
}

interface Fence {
  prefix: string;
  marks: string;
}

function closes(line: string, { prefix, marks }: Fence): boolean {
  const [all, before = '', found] = FENCE.exec(line) ?? [];
  return Boolean(found?.startsWith(marks)) && all === line.trimEnd() && before.length < prefix.length + 4;
}

/** A text whose code is replaced by placeholders, so that links and shortcodes that are only being quoted are left alone. */
export class MaskedText {
  text: string;
  readonly #masked: string[] = [];

  constructor(markdown: string) {
    this.text = this.maskCodeIn(markdown);
  }

  /** Gives a placeholder for `code` that no later rewriting touches. */
  mask(code: string, kind: '' | 'L' | 'F' = ''): string {
    this.#masked.push(code);
    return `\ue000\0${kind}${this.#masked.length - 1}\0`;
  }

  /** Prepares more Markdown to become a part of this text. */
  maskCodeIn(markdown: string): string {
    const tagged = MAY_OPEN_CODE.test(markdown) ? this.#maskTagged(markdown) : markdown;
    const text = /```|~~~|\n\n( {4}|\t)/.test(tagged) ? this.#maskBlocks(tagged) : tagged;
    return text.replace(CODE_SPAN, (span) => this.mask(span));
  }

  #maskTagged(markdown: string): string {
    // With a fence between them, the two tags may each be quoted in a block of their own.
    return markdown.replace(TAGGED_CODE, (all, tag: string, code: string) =>
      /^\s{0,20}(```|~~~)/m.test(code) ? all : tag + this.maskLines(code),
    );
  }

  /** Masks each line of `code` that is not blank. */
  maskLines(code: string): string {
    return code.replace(/\S.*/g, (line) => this.mask(line, 'L'));
  }

  /** The indentation stays in view, so that a block can be moved into or out of a container. */
  #maskLine(line: string, kind: 'L' | 'F'): string {
    const start = line.search(/[^ \t]|$/);
    return line.slice(0, start) + this.mask(line.slice(start), kind);
  }

  #maskBlocks(markdown: string): string {
    let fence: Fence | undefined;
    let htmlEnd: string | undefined;
    let inContainer = false;
    let mayIndent = true;
    const lines = markdown.split('\n').map((line) => {
      if (fence?.prefix.includes('>') && !/^\s*>/.test(line)) fence = undefined;
      if (fence) {
        if (closes(line, fence)) fence = undefined;
        return this.#maskLine(line, 'L');
      }
      if (!htmlEnd) {
        if (/^( {4}|\t)/.test(line) && mayIndent && !inContainer) return line.trim() ? this.#maskLine(line, 'L') : line;
        const [, prefix = '', marks] = FENCE.exec(line) ?? [];
        if (marks) {
          fence = { prefix, marks };
          mayIndent = true;
          return this.#maskLine(line, 'F');
        }
        const opened = OPAQUE_HTML.exec(line)?.[1];
        if (opened) htmlEnd = opened === '!--' ? '-->' : `</${opened}>`;
      }
      if (htmlEnd && line.includes(htmlEnd)) htmlEnd = undefined;
      if (line.trim()) inContainer = CONTAINER.test(line) || (inContainer && (/^\s/.test(line) || !mayIndent));
      mayIndent = !line.trim();
      return line;
    });
    return lines.join('\n');
  }

  replace(pattern: RegExp, replacement: (...groups: string[]) => string): void {
    this.text = this.text.replace(pattern, replacement);
  }

  /** `text`, or a part of it, with the code back in place. */
  restore(text = this.text): string {
    if (!text.includes('\0')) return text;
    return text.replace(PLACEHOLDER, (_mark, index: string) => this.restore(this.#masked[Number(index)] ?? ''));
  }
}
