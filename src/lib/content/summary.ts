// The title and the summary of an article, as plain text.
import type { Article } from '../archive/article.ts';
import type { Limits } from '../config/limits.ts';
import { truncate } from '../support/text.ts';
import { textOf } from './html.ts';
import { plainText } from './markdown/plain-text.ts';

const SUMMARY_LENGTH = 200;
const STATED_SUMMARY_LENGTH = 600;
/** The marks that open a heading, a quotation or a list item. */
const BLOCK_MARKS = /^(?:(?:#{1,6}|[>*+-]) +)+/gm;
const LINE_END = /<br ?\/?>|<\/(?:p|h\d)>/;

/** Letter case, spacing and punctuation do not make a text a different one. */
const gist = (text: string): string => text.toLowerCase().replace(/[\p{P}\s]+/gu, '');

function repeats(text: string, title: string): boolean {
  return title !== '' && text.length <= title.length * 2 && gist(text) === gist(title);
}

/** A title or a stated summary. Only an article in Markdown has marks to lose: what was typed in the app is prose. */
export function shownText(text: string, { format }: Article, limits: Limits, maxWork?: number): string {
  return format === 'markdown' ? plainText(text, limits, maxWork) : text;
}

function withoutTitleLine(html: string, title: string): string {
  const end = title ? LINE_END.exec(html) : null;
  if (!end || !repeats(textOf(html.slice(0, end.index)), title)) return html;
  const isWithinParagraph = end[0].startsWith('<br');
  return (isWithinParagraph ? '<p>' : '') + html.slice(end.index + end[0].length);
}

/** The opening prose, where there is any: headings, code and tables read badly as an excerpt. */
export function openingOf(html: string, title: string): string {
  const body = withoutTitleLine(html, title);
  const paragraphs = body.slice(0, 3000).match(/<p>.*?(<\/p>|$)/gs) ?? [];
  const opening = withoutTitleLine(paragraphs.slice(0, 4).join(''), title);
  const withoutCutTag = opening.replace(/<[^>]*$/, '');
  const words = textOf(withoutCutTag) || textOf(body);
  return repeats(words, title) ? '' : words;
}

/** The summary as its author stated it, less the marks of blocks where it is Markdown. */
export function statedSummary({ summary, format }: Article): string {
  return format === 'markdown' ? summary.replace(BLOCK_MARKS, '') : summary;
}

/** The `stated` summary, unless it only says the title again, or else the opening. */
export function summaryOf(stated: string, opening: string, title: string): string {
  if (stated && !repeats(stated, title)) return truncate(stated, STATED_SUMMARY_LENGTH);
  return truncate(opening, SUMMARY_LENGTH);
}
