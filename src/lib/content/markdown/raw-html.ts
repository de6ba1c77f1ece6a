import { type Attributes, decodeEntities, escapeHtml, openTag } from '../html.ts';
import { sizeOfTag } from '../media/written-size.ts';
import { type Anchors, PLACE_ATTRIBUTE } from './anchors.ts';
import { rawHtmlSteps } from './estimates.ts';
import type { GuardedLexer } from './lexer.ts';
import type { Links } from './links.ts';
import type { Formulas } from './math-formulas.ts';
import { AUTHOR_TAGS, attributesOf, PLAYER_PARTS, TAG } from './tags.ts';

const TAGS = new RegExp(TAG.source, 'g');
const RENAMED: Record<string, string> = { center: 'div', font: 'span', strike: 's' };
/** Working out the ids of one element. */
const PLACE_STEPS = 8000;
const NEVER_NESTS = /^(br|hr|img|wbr|li|dd|dt|td|th|tr|rt|rp|p)$/;

export interface RawHtmlHost {
  lexer: GuardedLexer;
  links: Links;
  anchors: Anchors;
  formulas: Formulas;
  keptClasses: readonly string[];
  /** Plain words, escaped and with hashtags linked. */
  words(text: string): string;
  headingTag(depth: number): string;
  /** Above zero inside a link or code, where a hashtag is not one. */
  literalDepth: number;
}

/** Writes an author's own tags again from the allow-list. Nothing that they typed is passed through as it was. */
export class RawHtml {
  used = false;
  readonly #host: RawHtmlHost;
  readonly #headings: string[] = [];
  #depth = 0;
  #preformatted = false;
  /** The open `<video>` or `<audio>`. */
  #player: { name: string; title: string | undefined; hasSource: boolean } | undefined;
  /** The address of the open link, where it leads nowhere. */
  #droppedUrl = '';

  constructor(host: RawHtmlHost) {
    this.#host = host;
  }

  rewrite(html: string): string {
    this.used = true;
    this.#host.lexer.budget.charge(rawHtmlSteps(html));
    let written = '';
    let from = 0;
    for (const match of html.matchAll(TAGS)) {
      const [tag, closing, name, attributes = ''] = match;
      const { index } = match;
      written += this.#text(html.slice(from, index));
      from = index + tag.length;
      if (!name) continue;
      if (!this.#host.lexer.isMarkup(name)) written += escapeHtml(tag);
      else if (PLAYER_PARTS.has(name.toLowerCase())) written += this.#playerPart(tag, name, attributesOf(attributes));
      else if (closing) written += this.#close(name.toLowerCase());
      else written += this.#open(name.toLowerCase(), attributesOf(attributes));
    }
    return written + this.#text(html.slice(from));
  }

  #text(text: string): string {
    if (this.#host.literalDepth > 0) return this.#words(text);
    return this.#host.formulas.amid(text, (words) => this.#words(words));
  }

  #words(text: string): string {
    const words = this.#host.words(decodeEntities(text));
    return this.#host.lexer.options.breaks && !this.#preformatted ? words.replace(/(?<=\S)\n(?= *\S)/g, '<br>') : words;
  }

  /** The first source stands for all, since they are one recording in several formats. */
  #playerPart(tag: string, name: string, written: Map<string, string>): string {
    const player = this.#player;
    if (!player) return escapeHtml(tag);
    const url = written.get('src');
    if (!url || player.hasSource || name.toLowerCase() !== 'source') return '';
    player.hasSource = true;
    return this.#host.links.embed(decodeEntities(url), '', player.title, player.name);
  }

  #track(name: string, step: 1 | -1): void {
    if (name === 'pre') this.#preformatted = step > 0;
    if (/^(a|pre|code)$/.test(name)) this.#host.literalDepth = Math.max(0, this.#host.literalDepth + step);
    if (!NEVER_NESTS.test(name)) this.#depth = Math.max(0, this.#depth + step);
    this.#host.lexer.budget.checkDepth(this.#depth);
  }

  #close(name: string): string {
    this.#track(name, -1);
    if (name === 'audio' || name === 'video') {
      this.#player = undefined;
      return '';
    }
    if (name === 'a') {
      const address = this.#host.links.dropped(this.#droppedUrl);
      this.#droppedUrl = '';
      return `</a>${address}`;
    }
    if (/^h\d$/.test(name)) return `</${this.#headings.pop() ?? name}>`;
    return name === 'table' ? '</table></div>' : `</${RENAMED[name] ?? name}>`;
  }

  #place(id: string | undefined, isNamedAnchor = false): number | undefined {
    if (!id) return undefined;
    this.#host.lexer.budget.charge(PLACE_STEPS);
    return this.#host.anchors.element(id, isNamedAnchor);
  }

  #openLink(url: string | undefined, id: string | undefined, kept: Attributes): string {
    const place = this.#place(id, url === undefined);
    if (url === undefined) return openTag('a', { [PLACE_ATTRIBUTE]: place });
    const tag = this.#host.links.open(url, '', kept);
    this.#droppedUrl = tag ? '' : url;
    return this.#mark(place) + (tag ?? '<a>');
  }

  /** Links and pictures are written elsewhere, so their ids go on an empty element before them. */
  #mark(place: number | undefined): string {
    return place === undefined ? '' : `${openTag('span', { [PLACE_ATTRIBUTE]: place })}</span>`;
  }

  #open(name: string, written: Map<string, string>): string {
    const { links, keptClasses } = this.#host;
    const value = (key: string): string | undefined =>
      written.has(key) ? decodeEntities(written.get(key) as string) : undefined;
    this.#track(name, 1);
    if (name === 'audio' || name === 'video')
      this.#player = { name, title: value('title'), hasSource: Boolean(value('src')) };
    if (name === 'img' || name === 'audio' || name === 'video')
      return (
        this.#mark(this.#place(value('id'))) +
        links.embed(value('src') ?? '', value('alt') ?? '', value('title'), name, sizeOfTag(value))
      );

    const kept: Attributes = Object.fromEntries(
      ['title', 'lang', 'dir', ...(AUTHOR_TAGS[name] ?? [])].map((key) => [key, value(key)]),
    );
    const classes = value('class')?.split(/\s+/) ?? [];
    kept.class = classes.filter((word) => keptClasses.includes(word)).join(' ') || undefined;
    if (name === 'a') return this.#openLink(value('href'), value('id') ?? value('name'), kept);
    kept[PLACE_ATTRIBUTE] = this.#place(value('id'));
    if (name === 'table') return `<div class="scrolls" tabindex="0">${openTag(name, kept)}`;
    if (name === 'pre') kept.tabindex = 0;
    if (!/^h\d$/.test(name)) return openTag(RENAMED[name] ?? name, kept);
    const heading = this.#host.headingTag(Number(name[1]));
    this.#headings.push(heading);
    return openTag(heading, kept);
  }
}
