// What Kramdown and Python-Markdown took from Markdown Extra, and Kramdown's own tables.
import { escapeHtml } from '../../content/html.ts';
import { dedent, paragraphs } from './markup.ts';
import type { MaskedText } from './masked-text.ts';

/** A list item with `{:toc}` under it. */
const KRAMDOWN_TOC = /^ {0,3}(?:[-*+]|1\.) .*\n *\{: ?toc ?\}$/gm;
/** `{: .class}`, `{: #id}`, `{: key="value"}`, a named list of these, or the marks of an extension. */
const ATTRIBUTES =
  /\{: {0,3}(?:[.#][\w-]|[\w-]{1,40} ?= ?["'\w]|[\w-]{1,40}: )[^{}\n]{0,300}\}|\{::\w+[^{}\n]{0,200}\}|\{:\/\w*\}|^\{: ?[\w-]{1,40} ?\}$/gm;
/** A heading with `{: #id}` after it or under it. Groups: the heading and the id. */
const HEADING_ID = /^(#{1,6} [^\n{]{1,300})\n?\{: ?(?:\.[\w-]+ ){0,9}#([\w-]+)[^{}\n]{0,200}\}/gm;
/** `{.class}` or `{width="1"}`, on a line of its own or after a link or picture. */
const BARE_ATTRIBUTES = /(?<=^|\]\([^()\n]{1,500}\))\{ ?(?:\.[a-z]|[a-z]{2,20}=["\d])[^{}\n\\]{0,200}\}/gm;
/** A picture with a width among its attributes. Groups: up to the end of its words, the address, and the width. */
const SIZED_PICTURE =
  /(!\[[^\]\n]{0,500})(\]\([^()\n]{1,500}\))(?=\{[^{}\n]{0,200}?\bwidth=["']?(\d{1,5})(?:px)?["' }])/g;
/** Groups: the term, and its definitions, each of which starts with a colon. */
const DEFINITION = /(?<=^|\n\n)([^\s:|>#<].{0,200})\n?((?:\n: {1,3}\S.*(?:\n[^:\n].*|\n\n {2,4}\S.*)*)+)/g;
/** Groups: the short form and the long one. */
const ABBREVIATION = /^\*\[([^\]\n]{1,50})\]: *(.*)\n?/gm;
const MAX_ABBREVIATIONS = 200;
/** Groups: the name, the attributes on each side, and the text up to the next tag of that name. */
const HOLDS_MARKDOWN =
  /<(\w{1,20})(\s[^<>]{0,300}?)?\smarkdown(?:=["']?(?:1|block|span)["']?|(?=[\s>]))([^<>]{0,300})>((?:(?!<\/?\1\b)[\s\S])*)/g;
/** Lines that each start with a bar, as a block of their own. */
const TABLE = /(?<=^|\n\n)(?:\|.*(?:\n|$))+(?=\n|$)/g;
const TABLE_RULE = /^[|+:\s]*[-=][-=|+:\s]*$/;

export function keepPictureWidths(body: MaskedText): void {
  if (body.text.includes('){'))
    body.replace(SIZED_PICTURE, (_all, start, address, width) => `${start}\\|${width}${address}`);
}

export function expandDefinitions(body: MaskedText): void {
  if (!body.text.includes('\n: ')) return;
  body.replace(DEFINITION, (_all, term, definitions) => {
    const texts = definitions.split(/\n: +/).slice(1);
    const items = texts.map((text) => paragraphs('<dd>', text.replace(/^ {1,4}/gm, ''), '</dd>'));
    return `${paragraphs('<dl><dt>', term, '</dt>', ...items, '</dl>')}\n`;
  });
}

export function dropAttributeLists(body: MaskedText): void {
  if (!body.text.includes('{:')) return;
  // Long posts get the site's own contents.
  body.replace(KRAMDOWN_TOC, () => '');
  body.replace(HEADING_ID, (_all, heading, id) => `${heading.trimEnd()}<span id="${id}"></span>`);
  body.replace(ATTRIBUTES, () => '');
}

export function dropBareAttributes(body: MaskedText): void {
  if (/\{ ?(\.|\w{2,20}=)/.test(body.text)) body.replace(BARE_ATTRIBUTES, () => '');
}

/** Marks the first use of each. One that is never used was never shown. */
export function expandAbbreviations(body: MaskedText): void {
  const meanings = new Map<string, string>();
  body.replace(ABBREVIATION, (all, short, long) => {
    if (meanings.size >= MAX_ABBREVIATIONS) return all;
    meanings.set(short, long);
    return '';
  });
  for (const [short, long] of meanings) {
    const literal = short.replace(/[^\p{L}\p{N} ]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`);
    const inProse = new RegExp(`(?<=^|\\s)${literal}(?=[\\s.,;:!?]|$)(?![^<>[\\n]{0,300}[>\\]])`, 'u');
    body.replace(inProse, () => `<abbr title="${escapeHtml(long)}">${short}</abbr>`);
  }
}

/** CommonMark reads Markdown inside HTML once a blank line precedes it. */
export function openMarkdownInHtml(body: MaskedText): void {
  if (!/\smarkdown[=>]/.test(body.text)) return;
  body.replace(HOLDS_MARKDOWN, (_all, name, before = '', after, text) => {
    const inner = name === 'span' ? text : `\n\n${dedent(text)}\n\n`;
    return `<${name}${before}${after}>${inner.replace(/\smarkdown=["']?1["']?([^<>]{0,300}>)/g, '$1\n\n')}`;
  });
}

/** Kramdown needs no header, and allows a rule between any two rows. GitHub's tables have exactly one. */
export function completeTables(body: MaskedText): void {
  if (!/^\|/m.test(body.text)) return;
  body.replace(TABLE, (table) => {
    const lines = table.trimEnd().split('\n');
    const rows = lines.filter((line) => !TABLE_RULE.test(line));
    const [first, ...others] = rows;
    if (!first) return table;
    const widthOf = (row: string): number => row.replace(/\|\s*$/, '').split(/(?<!\\)\|/).length - 1;
    const columns = rows.reduce((widest, row) => Math.max(widest, widthOf(row)), 1);
    const rule = lines[lines.indexOf(first) + 1] ?? '';
    const hasHeader = TABLE_RULE.test(rule) && others.length > 0;
    const isComplete = lines[0] === first && rows.length === lines.length - 1 && widthOf(rule) === widthOf(first);
    if (isComplete && TABLE_RULE.test(rule)) return table;
    const alignments = hasHeader ? (rule.match(/:?-+:?/g) ?? []) : [];
    const newRule = `|${Array.from({ length: columns }, (_cell, index) => alignments[index] ?? '---').join('|')}|`;
    const header = hasHeader
      ? first.replace(/\|?\s*$/, '|') + ' |'.repeat(columns - widthOf(first))
      : `|${' |'.repeat(columns)}`;
    return `${[header, newRule, ...(hasHeader ? others : rows)].join('\n')}\n`;
  });
}
