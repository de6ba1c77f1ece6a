import { Parser, Renderer, type Token, type Tokens } from 'marked';
import { HASHTAG } from '../hashtag.ts';
import { decodeEntities, escapeHtml, openTag, siteHref, textOf } from '../html.ts';
import { parseSize } from '../media/written-size.ts';
import { type Tag, toTag } from '../slug.ts';
import { alertOf } from './alerts.ts';
import { Anchors, PLACE_ATTRIBUTE } from './anchors.ts';
import { Footnotes } from './footnotes.ts';
import type { GuardedLexer } from './lexer.ts';
import { codeSteps } from './library-estimates.ts';
import type { Links } from './links.ts';
import type { MathToken } from './math-finder.ts';
import { Formulas } from './math-formulas.ts';
import { RawHtml } from './raw-html.ts';
import type { FootnoteToken } from './syntax.ts';

export interface Heading {
  id: string;
  text: string;
  /** 2 for a section, 3 for a part of one, and so on. */
  level: number;
}

/** Libraries that most posts do not need, and so are loaded on demand. */
export interface Libraries {
  code?: typeof import('./code.ts');
  math?: typeof import('./math.ts');
}

export interface RenderOptions {
  hashtags: boolean;
  /** Set for text that shares a page with a post: it keeps ids apart, and headings out of the page's outline. */
  idPrefix: string;
  keptClasses: readonly string[];
}

/** Working out where a link leads. */
const LINK_STEPS = 4000;
/** A heading gets an id for each tool that links may have been made for. */
const HEADING_STEPS = 3 * LINK_STEPS;
/** CommonMark allows seven decimal digits, or six hexadecimal ones. */
const OVERLONG_REFERENCE = /&(?=#\d{8}|#x[\da-f]{7})/gi;
const DROPPED_ADDRESS = /<span class="address">[^<]*<\/span>/g;
/** Published ids have a dash for each of these stars, from when they were shown as typed. */
const EMPHASIS_IN_WORD = /(?<=[A-Za-z\d])<em>([A-Za-z\d][^<]*)<\/em>/g;
/** Obsidian's `![words|300](url)` and `![words|300x200](url)`. */
const WIDTH_IN_ALT = /\|(\d+)(?:x\d+)?$/;
const OWN_ID = / \{#([\w-]+)\}$/;

/** Turns one text's tokens into HTML. Every string from the author is escaped here. */
export class TextRenderer extends Renderer {
  readonly headings: Heading[] = [];
  readonly tags = new Map<string, Tag>();
  readonly needs = new Set<keyof Libraries>();
  readonly anchors: Anchors;
  readonly raw = new RawHtml(this);
  readonly lexer: GuardedLexer;
  readonly links: Links;
  readonly formulas: Formulas;
  readonly keptClasses: readonly string[];
  literalDepth = 0;
  readonly #options: RenderOptions;
  readonly #libraries: Libraries;
  readonly #outline: number[] = [];

  constructor(lexer: GuardedLexer, links: Links, libraries: Libraries, options: RenderOptions) {
    super();
    this.lexer = lexer;
    this.links = links;
    this.anchors = new Anchors(options.idPrefix);
    this.formulas = new Formulas(lexer, () => {
      this.needs.add('math');
      return libraries.math;
    });
    this.keptClasses = options.keptClasses;
    this.#libraries = libraries;
    this.#options = options;
  }

  render(tokens: Token[]): string {
    const footnotes = new Footnotes(tokens, this.#options.idPrefix, this.anchors.ids);
    const renderers = {
      math: (token: unknown) => this.formulas.render(token as MathToken),
      footnoteRef: (token: unknown) => footnotes.reference(token as FootnoteToken),
      footnote: (token: unknown) => footnotes.definition(token as FootnoteToken),
    };
    const parser = new Parser({ renderer: this, extensions: { renderers, childTokens: {} } });
    const html = parser.parse(tokens) + footnotes.list((inner) => parser.parse(inner));
    this.lexer.budget.checkHtml(html.length);
    return this.anchors.resolve(html, !this.lexer.options.breaks);
  }

  words(text: string): string {
    if (!this.#options.hashtags || this.literalDepth > 0 || !text.includes('#')) return escapeHtml(text);
    const parts = text.split(HASHTAG).map((part, index) => {
      if (index % 2 === 0) return escapeHtml(part);
      this.lexer.budget.charge(LINK_STEPS);
      const tag = toTag(part);
      if (!this.tags.has(tag.slug)) this.tags.set(tag.slug, tag);
      return `<a href="${siteHref(`tags/${tag.slug}/`)}" rel="tag">#${part}</a>`;
    });
    return parts.join('');
  }

  /** The title is the page's `h1`, and screen readers expect no level to be skipped, whatever depths the author used. */
  headingTag(depth: number): string {
    if (this.#options.idPrefix) return 'p';
    while ((this.#outline.at(-1) ?? 0) >= depth) this.#outline.pop();
    this.#outline.push(depth);
    return `h${Math.min(this.#outline.length + 1, 6)}`;
  }

  #literally(tokens: Token[]): string {
    this.literalDepth++;
    const html = this.parser.parseInline(tokens);
    this.literalDepth--;
    return html;
  }

  /** One long definition can serve thousands of links, and is read again for each. */
  #chargeLink(href: string, title: string | null | undefined): void {
    const length = href.length + (title?.length ?? 0);
    const isPicture = href.startsWith('data:image/') && !href.includes('&') && !title;
    this.lexer.budget.charge(LINK_STEPS + length * (isPicture ? 5 : 100));
  }

  override text(token: Tokens.Text | Tokens.Escape): string {
    if (token.type === 'escape') return escapeHtml(token.text);
    return token.tokens
      ? this.parser.parseInline(token.tokens)
      : this.words(decodeEntities(token.raw.replace(OVERLONG_REFERENCE, '&amp;')));
  }

  override html({ text }: Tokens.HTML | Tokens.Tag): string {
    return this.raw.rewrite(text);
  }

  override link({ href, title, tokens, text, raw }: Tokens.Link): string {
    this.#chargeLink(href, title);
    const isBare = !raw.startsWith('[');
    const label = isBare ? escapeHtml(text) : this.#literally(tokens) || this.lexer.budget.keep(escapeHtml(href));
    const tag = this.links.open(isBare ? href : decodeEntities(href), textOf(label), {
      title: title ? decodeEntities(title) : undefined,
    });
    if (tag) return `${tag}${label}</a>`;
    return isBare ? escapeHtml(raw) : label + this.links.dropped(decodeEntities(href), textOf(label));
  }

  override image({ href, title, tokens }: Tokens.Image): string {
    this.#chargeLink(href, title);
    const [alt = '', widthInAlt] = textOf(this.#literally(tokens)).split(WIDTH_IN_ALT);
    return this.links.embed(
      decodeEntities(href),
      alt,
      title ? decodeEntities(title) : undefined,
      'img',
      parseSize('width', widthInAlt),
    );
  }

  override heading({ tokens, depth, raw }: Tokens.Heading): string {
    const [html = '', ownId] = this.parser.parseInline(tokens).split(OWN_ID);
    if (!html) return `<p>${escapeHtml(raw.trim())}</p>\n`;
    const tag = this.headingTag(depth);
    if (tag === 'p') return `<p><strong>${html}</strong></p>\n`;
    this.lexer.budget.charge(HEADING_STEPS);
    const words = html.replace(DROPPED_ADDRESS, '');
    const text = textOf(words);
    const idText = raw.includes('*') ? textOf(words.replace(EMPHASIS_IN_WORD, '*$1*')) : text;
    const { id, place } = this.anchors.heading(idText, ownId);
    this.headings.push({ id, text, level: Number(tag[1]) });
    const anchored = html.includes('<a') || !text ? html : `<a class="anchor" href="#${id}">${html}</a>`;
    return `<${tag} ${PLACE_ATTRIBUTE}="${place}">${anchored}</${tag}>\n`;
  }

  override blockquote(token: Tokens.Blockquote): string {
    const alert = alertOf(token, !this.lexer.options.breaks);
    if (!alert) return super.blockquote(token);
    const title = `<p class="alert-title">${this.parser.parseInline(alert.title)}</p>\n`;
    return `<blockquote class="alert alert-${alert.kind}">\n${title}${this.parser.parse(alert.body)}</blockquote>\n`;
  }

  override code({ text, lang }: Tokens.Code): string {
    const language = /^[\w+#-]+/.exec(lang ?? '')?.[0].toLowerCase();
    if (language === 'math') return `<p>${this.formulas.fenced(text)}</p>\n`;
    if (language) {
      this.needs.add('code');
      this.lexer.budget.charge(codeSteps(text, language));
    }
    const html = (language && this.#libraries.code?.highlight(text, language)) || escapeHtml(text);
    this.lexer.budget.keep(html);
    return `<pre tabindex="0" dir="ltr"><code>${html}</code></pre>\n`;
  }

  override checkbox({ checked }: Tokens.Checkbox): string {
    return checked ? '☑ ' : '☐ ';
  }

  override table(token: Tokens.Table): string {
    return `<div class="scrolls" tabindex="0">${super.table(token)}</div>\n`;
  }

  override tablecell({ header, align, tokens }: Tokens.TableCell): string {
    const tag = header && tokens.length > 0 ? 'th' : 'td';
    return `${openTag(tag, { align: align ?? undefined })}${this.parser.parseInline(tokens)}</${tag}>`;
  }
}
