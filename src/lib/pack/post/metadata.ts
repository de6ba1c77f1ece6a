// What a post's front matter and text say of its title, tags, cover and authors.
import type { Limits } from '../../config/limits.ts';
import { plainText } from '../../content/markdown/plain-text.ts';
import { oneLine, printable } from '../../support/text.ts';
import { type Fields, fieldsOf, listIn, textIn } from '../front-matter/parse.ts';
import type { BlogRules, Generator } from '../generators/generator.ts';
import type { MaskedText } from '../syntax/masked-text.ts';

const COVER_KEYS = ['image', 'cover', 'heroimage', 'featuredimage', 'coverimage'];
/** Groups: the text of a `# heading`, or that of an underlined one. */
const LEADING_HEADING = /^\s*(?:#{1,6}[ \t]+(.+?)(?:[ \t]+#+)?|(\S.*)\n=+)[ \t]*(?:\n|$)/;
const HEADING_ID = /\s*\{#[\w-]+\}$/;

/** An article's title is read as Markdown, so a `simpler` form will do only if it reads as what was `written` does. */
function simplified(written: string, simpler: string, limits: Limits): string {
  return plainText(simpler, limits) === plainText(written, limits) ? simpler : written;
}

/** A heading that opens the text and serves as the title is taken out, so that it is not shown twice. */
function takeTitle(body: MaskedText, stated: string | undefined, limits: Limits): string | undefined {
  const [opening, hashed, underlined] = LEADING_HEADING.exec(body.text) ?? [];
  const masked = hashed ?? underlined ?? /^#[ \t]+(.+?)[ \t#]*$/m.exec(body.text)?.[1];
  if (!masked) return stated;
  const written = body.restore(masked).replace(HEADING_ID, '');
  const heading = plainText(written, limits);
  const isTitle = stated === undefined || stated === heading || plainText(stated, limits) === heading;
  if (opening && isTitle) body.text = body.text.slice(opening.length);
  return stated === undefined || stated === heading ? simplified(written, heading, limits) : stated;
}

export function titleOf(fields: Fields, body: MaskedText, name: string, generator: Generator, limits: Limits): string {
  const stated = textIn(fields, 'title');
  const known = stated
    ? simplified(stated, generator.decodeTitle?.(stated) ?? stated, limits)
    : generator.defaultTitle?.(name, body.text);
  return oneLine(takeTitle(body, known, limits) ?? '');
}

export function tagsOf(fields: Fields, body: MaskedText, generator: Generator, rules: BlogRules): string[] {
  const listed = [fields, fieldsOf(fields.get('taxonomies'))].flatMap((from) => [
    ...(rules.topicsOf?.(from) ?? listIn(from, 'tags')),
    ...['tag', 'categories'].flatMap((key) => listIn(from, key)),
    ...(textIn(from, 'category')?.split(/ *, */) ?? listIn(from, 'category')),
  ]);
  const inline = generator.inlineTags?.(body.text) ?? [];
  return [...new Set([...listed, ...inline].map((tag) => oneLine(printable(tag)).replace(/^#(?=.)/, '')))];
}

/** Themes give a picture as a path, or as a map that holds one, at the top or under `extra` or `header`. */
export function coverOf(fields: Fields): string | undefined {
  const covers = [fields, ...['extra', 'header'].map((key) => fieldsOf(fields.get(key)))].flatMap((from) =>
    COVER_KEYS.map((key) => textIn(from, key) ?? textIn(fieldsOf(from.get(key)), 'image', 'path', 'url', 'src')),
  );
  return covers.find(Boolean)?.replace(/^!?\[\[(.*)\]\]$/, '@/$1');
}

/** Names as a string, a list, a map with a name, or a list of such maps. */
function namesIn(value: unknown): string[] {
  return [value].flat().flatMap((author) => {
    const name = typeof author === 'string' ? author : textIn(fieldsOf(author), 'name', 'displayname', 'nick');
    return name && !/^(null|~|true|false)$/.test(name) ? oneLine(printable(name)) || [] : [];
  });
}

/** `authors` may list several in one string. `author` is one name, which may hold a comma. */
export function authorsOf(fields: Fields): string[] {
  const places = [fields, ...['taxonomies', 'extra', 'params'].map((key) => fieldsOf(fields.get(key)))];
  const lists = places.flatMap((from) => {
    const listed = textIn(from, 'authors');
    return [listed?.split(listed.includes(';') ? ';' : ',') ?? from.get('authors'), from.get('author')].map(namesIn);
  });
  return [...new Set(lists.find((names) => names.length > 0))];
}
