import { decodeEntities, openTag } from '../html.ts';
import { slugify } from '../slug.ts';
import { HEADING_SLUGS, numbering } from './heading-ids.ts';

/** An element that links can lead to. */
interface Place {
  id?: string | undefined;
  /** The id that the author gave it. */
  written?: string | undefined;
  headingText?: string;
  /** Further ids, for links from other pages. */
  aliases: string[];
}

/** What one tool, or this site, calls the places of a text. */
type Naming = Map<string, Place>;

const MAX_NAME_LENGTH = 200;
/** Holds a place's number until its ids are known. Authors' attributes are never copied, so none can forge it. */
export const PLACE_ATTRIBUTE = 'data-place';
/** Groups: the element's name, and what stands before the number, the number, and what follows it. */
const PLACE_TAG = new RegExp(`<(\\w+)([^<>]*?) ${PLACE_ATTRIBUTE}="(\\d+)"([^<>]*)>`, 'g');
/** A link as `Links` writes it. Footnotes and headings' own links have a class first. */
const FRAGMENT_LINK = /<a href="#([^"]*)">/g;
const FRAGMENT_LINK_START = '<a href="#';
const HOLDS_NO_TEXT = /^(ul|ol|dl|table|details|hr|br|wbr)$/;
const TABLE_PART = /^(thead|tbody|tfoot|tr)$/;

/** The theme's ids, and those in comments, start with `_`. */
const isUsable = (id: string): boolean => /^[^\s_]\S*$/.test(id) && id.length <= MAX_NAME_LENGTH;

/** Gives the ids in one text, and points its `#links` at them. */
export class Anchors {
  readonly ids = new Set<string>();
  readonly #places: Place[] = [];
  readonly #prefix: string;
  #headings = 0;

  constructor(idPrefix: string) {
    this.#prefix = idPrefix;
  }

  #claim(id: string): string | undefined {
    if (this.ids.has(id)) return undefined;
    this.ids.add(id);
    return id;
  }

  #claimSlug(name: string): string | undefined {
    const slug = slugify(name);
    return slug ? this.#claim(this.#prefix + slug) : undefined;
  }

  /** Published addresses hold these ids, so the rule must never change. */
  heading(text: string, written: string | undefined): { id: string; place: number } {
    const stem = slugify(written ?? text) || 'section';
    this.#headings++;
    const id = this.ids.has(stem) ? `${stem}-${this.#headings}` : stem;
    this.ids.add(id);
    return { id, place: this.#places.push({ id, written, headingText: text, aliases: [] }) - 1 };
  }

  /** Numbers an element that has an id in the author's HTML. Only `<a name>` may take its id from a later heading. */
  element(written: string, isNamedAnchor: boolean): number {
    return this.#places.push({ id: isNamedAnchor ? this.#claimSlug(written) : undefined, written, aliases: [] }) - 1;
  }

  #naming(nameOf: (place: Place) => string | undefined): Naming {
    const naming: Naming = new Map();
    for (const place of this.#places) {
      const name = nameOf(place);
      if (name && !naming.has(name)) naming.set(name, place);
    }
    return naming;
  }

  #toolNamings(): Naming[] {
    return HEADING_SLUGS.map((slugOf) => {
      const numbered = numbering();
      return this.#naming(({ written, headingText = '' }) =>
        written === undefined ? numbered(slugOf(headingText.slice(0, MAX_NAME_LENGTH))) : undefined,
      );
    });
  }

  #addAliases(namings: Naming[]): void {
    const names = namings.flatMap((naming) => [...naming]);
    // A link from another post cannot know this text, and asks for the slug of whatever its author wrote.
    const slugs = [...new Map(names.toReversed())].reverse().map(([name, place]) => [slugify(name), place] as const);
    for (const [name, place] of [...names, ...slugs]) {
      if (!isUsable(name) || !this.#claim(name)) continue;
      if (place.id) place.aliases.push(name);
      else place.id = name;
    }
  }

  #writeIds(html: string): string {
    return html.replace(PLACE_TAG, (_tag, name: string, before: string, number: string, after: string) => {
      const { id, aliases } = this.#places[Number(number)] as Place;
      const tag = `<${name}${before}${openTag('', { id }).slice(1, -1)}${after}>`;
      if (TABLE_PART.test(name)) return tag;
      const isOutside = HOLDS_NO_TEXT.test(name);
      const marks = aliases.map(
        (alias) => `${openTag('span', { id: alias, class: isOutside ? undefined : 'alias' })}</span>`,
      );
      return isOutside ? marks.join('') + tag : tag + marks.join('');
    });
  }

  /** Completes `html`, once all of it is rendered. `preferTools` settles links such as `#notes-2`, which can mean two headings. */
  resolve(html: string, preferTools: boolean): string {
    if (this.#places.length === 0 && !html.includes(FRAGMENT_LINK_START)) return html;
    for (const place of this.#places) place.id ??= this.#claimSlug(place.written ?? '');
    const written = this.#naming((place) => place.written);
    const own = this.#naming((place) => place.id);
    const tools = this.#toolNamings();
    if (!this.#prefix) this.#addAliases([written, ...tools]);

    if (!html.includes(FRAGMENT_LINK_START)) return this.#writeIds(html);

    // A writer's links were all made for one tool, most likely the one that explains the most of them.
    const wanted = Array.from(html.matchAll(FRAGMENT_LINK), ([, name = '']) => decodeEntities(name));
    const explained = (naming: Naming): number => wanted.filter((name) => naming.has(name)).length;
    const likeliest = (preferTools ? [...tools, own] : [own, ...tools]).sort((a, b) => explained(b) - explained(a));
    const find = (name: string): string | undefined =>
      [written, ...likeliest].map((naming) => naming.get(name)?.id).find(Boolean);

    return this.#writeIds(html).replace(FRAGMENT_LINK, (_tag, escaped: string) => {
      const name = decodeEntities(escaped);
      const id = find(name) ?? find(this.#prefix + slugify(name)) ?? find(name.toLowerCase());
      return openTag('a', id ? { href: `#${id}` } : { title: `#${name}` });
    });
  }
}
