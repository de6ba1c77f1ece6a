// Writes the Markdown that tags become.
import { escapeHtml } from '../../content/html.ts';
import type { MaskedText } from './masked-text.ts';

/** Markdown that needs a blank line on each side, with the form that it takes among words if it has one. */
export interface Block {
  block: string;
  inline?: string;
}

export type Markup = string | Block;

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
const label = (text: string): string => oneLine(text).replace(/(?<!\\)[[\]]/g, '\\$&');

export const paragraphs = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join('\n\n');
export const bold = (text: string | undefined): string => (text?.trim() ? `**${oneLine(text)}**` : '');
export const link = (text: string, url: string): string => `[${label(text)}](<${url.trim()}>)`;

/** `width` is in pixels or per cent. Any other is passed over. */
export function image(alt: string, url: string, width = ''): string {
  const [, amount, unit] = /^(\d{1,5})(?:\.\d+)?(px|%)?$/.exec(width) ?? [];
  if (unit === '%') return `<img src="${url.trim()}" alt="${escapeHtml(oneLine(alt))}" width="${amount}%">`;
  // The bar is escaped, since it may stand in a table.
  return `!${link(amount ? `${alt}\\|${amount}` : alt, url)}`;
}

/** Without the blank lines around it, and the indentation that all its lines share. */
export function dedent(text: string): string {
  const lines = text.trimEnd().split('\n');
  const first = lines.findIndex((line) => line.trim());
  const margins = lines.map((line) => line.search(/\S/)).filter((margin) => margin >= 0);
  const shared = margins.reduce((least, margin) => Math.min(least, margin), text.length);
  return lines
    .slice(first)
    .map((line) => line.slice(shared))
    .join('\n');
}

export const indent = (text: string, margin: string): string => text.replace(/^(?=.)/gm, margin);

export function captioned(shown: string, caption: string | undefined): Block {
  const words = oneLine(caption ?? '');
  if (!words) return { block: shown, inline: shown };
  const emphasised = words.includes('*') ? `<em>${words}</em>` : `*${words}*`;
  return { block: `${shown}\n${emphasised}`, inline: `${shown} ${emphasised}` };
}

export const quote = (text: string): Block => ({ block: text.replace(/^/gm, '> ') });

export function alert(kind: string, title: string | undefined, text: string): Block {
  const heading = `[!${kind.toUpperCase()}] ${oneLine(title ?? '')}`.trim();
  return quote(paragraphs(heading, text));
}

export function details(summary: string | undefined, text: string): Block {
  return { block: paragraphs(`<details><summary>${oneLine(summary || 'Details')}</summary>`, text, '</details>') };
}

export function codeBlock(body: MaskedText, code: string, language = '', title?: string): Block {
  const text = body.restore(code);
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return { block: paragraphs(bold(title), body.maskCodeIn(`${fence}${language}\n${text}\n${fence}`)) };
}
