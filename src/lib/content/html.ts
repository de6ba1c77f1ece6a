import { decodeHTMLStrict } from 'entities/decode';
import { oneLine, printable } from '../support/text.ts';

/**
 * Stands for the site's root at the start of an internal URL, until the depth of the page is known. It is a control
 * character, which is stripped from all text on the way in, so no author can write it.
 */
export const ROOT = '\u0001';

/** A link to a path in the site. */
export function siteHref(path: string): string {
  return ROOT + (/^[\w./-]*$/.test(path) ? path : path.split('/').map(encodeURIComponent).join('/'));
}

/** The relative URL of the site's root, from one of its files. */
export function wayToTop(file: string): string {
  return '../'.repeat(file.split('/').length - 1) || './';
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function escapeHtml(text: string): string {
  if (!/[&<>"]/.test(text)) return text;
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] as string);
}

export function decodeEntities(text: string): string {
  return text.includes('&') ? printable(decodeHTMLStrict(text)) : text;
}

export type Attributes = Record<string, string | number | undefined>;

export function openTag(name: string, attributes: Attributes = {}): string {
  let tag = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined) tag += ` ${key}="${escapeHtml(String(value))}"`;
  }
  return `${tag}>`;
}

const FOOTNOTE_LINK = /<a class="footnote-[^>]*>[^<]*<\/a>/g;

/** Tags that do not part words. Those that start with `m` are MathML. */
const INLINE_TAG = /<\/?(?:a|b|i|em|strong|span|code|del|s|u|mark|sub|sup|m[a-z]+)\b[^>]*>/g;

/** The words of HTML that we wrote ourselves, where `<` and `>` are only ever markup. */
export function textOf(html: string): string {
  if (!html.includes('<')) return oneLine(decodeEntities(html));
  const bare = html
    .replace(FOOTNOTE_LINK, '')
    .replace(INLINE_TAG, '')
    .replace(/<[^>]*>/g, ' ');
  return oneLine(decodeEntities(bare));
}
