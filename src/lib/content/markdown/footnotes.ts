import type { Token } from 'marked';
import { escapeHtml } from '../html.ts';
import type { FootnoteToken } from './syntax.ts';

const HOLDS_BLOCKS = new Set(['blockquote', 'list_item', 'footnote']);

/** Numbers footnotes in the order of their first mention. One that nothing mentions is still listed. */
export class Footnotes {
  readonly #labels = new Map<string, FootnoteToken>();
  readonly #anyCase = new Map<string, FootnoteToken>();
  readonly #numbers = new Map<FootnoteToken, number>();
  readonly #inOrder: FootnoteToken[] = [];
  readonly #defined = new Set<FootnoteToken>();
  readonly #prefix: string;
  readonly #ids: Set<string>;

  /** Adds the ids that it writes to `ids`. */
  constructor(tokens: Token[], idPrefix: string, ids: Set<string>) {
    this.#prefix = `${idPrefix}fn_`;
    this.#ids = ids;
    this.#collect(tokens);
  }

  /** A footnote may be defined inside a quote, a list or another footnote. */
  #collect(blocks: Token[]): void {
    for (const block of blocks) {
      if (block.type === 'footnote') {
        if (!this.#labels.has(block.label)) this.#labels.set(block.label, block as FootnoteToken);
        this.#anyCase.set(block.label.toLowerCase(), block as FootnoteToken);
      }
      if (block.type === 'list') this.#collect(block.items);
      else if (HOLDS_BLOCKS.has(block.type)) this.#collect((block as FootnoteToken).tokens);
    }
  }

  #numberOf(note: FootnoteToken): number {
    if (!this.#numbers.has(note)) {
      this.#inOrder.push(note);
      this.#numbers.set(note, this.#inOrder.length);
    }
    return this.#numbers.get(note) as number;
  }

  definition(note: FootnoteToken): string {
    this.#defined.add(note);
    return '';
  }

  reference({ label, raw }: FootnoteToken): string {
    const note = this.#labels.get(label) ?? this.#anyCase.get(label.toLowerCase());
    if (!note) return escapeHtml(raw);
    const number = this.#numberOf(note);
    const id = `${this.#prefix}ref${number}`;
    const target = this.#ids.has(id) ? '' : ` id="${id}"`;
    this.#ids.add(id);
    return `<sup><a class="footnote-ref" href="#${this.#prefix}${number}"${target}>${number}</a></sup>`;
  }

  list(render: (tokens: Token[]) => string): string {
    const items: string[] = [];
    // A footnote may mention or define another, so both collections can grow on the way.
    for (const unlisted of this.#defined) {
      this.#numberOf(unlisted);
      while (items.length < this.#inOrder.length) {
        const note = this.#inOrder[items.length] as FootnoteToken;
        const number = items.length + 1;
        const mention = `${this.#prefix}ref${number}`;
        const back = this.#ids.has(mention) ? ` <a class="footnote-back" href="#${mention}">↩\ufe0e</a>` : '';
        this.#ids.add(this.#prefix + number);
        const html = render(note.tokens).replace(/(<\/p>\n)?$/, (end) => back + end);
        items.push(`<li id="${this.#prefix}${number}">${html}</li>`);
      }
    }
    return items.length > 0 ? `<ol class="footnotes">${items.join('')}</ol>\n` : '';
  }
}
