// Turns what generators and editors add to Markdown into what the site can show.

import type { Generator, Syntax } from '../generators/generator.ts';
import type { Cause } from '../report.ts';
import { fenceIndentedCode, plainFences } from './code-blocks.ts';
import { SIMPLIFIED, type SyntaxContext } from './context.ts';
import { expandAdmonitions, expandDirectives } from './directives.ts';
import { expandEmoji } from './emoji.ts';
import {
  completeTables,
  dropAttributeLists,
  dropBareAttributes,
  expandAbbreviations,
  expandDefinitions,
  keepPictureWidths,
  openMarkdownInHtml,
} from './extra.ts';
import { attachDrawings, maskCodeInHtml, plainHtml } from './html.ts';
import { isCodeLine, type MaskedText } from './masked-text.ts';
import { expandMdx } from './mdx.ts';
import { expandTemplates } from './templates.ts';

export interface SyntaxSource extends Omit<SyntaxContext, 'report'> {
  generator: Generator;
}

const CONTENTS_MARK = /^(?:\[TOC\]|\[\[_?TOC_?\]\]|@\[TOC\])[ \t]*$/gim;
/** `#Heading`, which old versions of marked took for a heading. */
const TIGHT_HEADING = /^(#{1,6})(?=[^\s#!])(?!include|define)/gm;
/** A heading, a table's row, a link's definition or an alert's title, which ends with its line. */
const OWN_LINE = /^[\s>]*(#{1,6} |\||\[[^\]^]+\]: |\[!\w)/;

function keepLineBreaks(body: MaskedText): void {
  const lines = body.text.split('\n');
  const runsOn = (line: string, next = ''): boolean =>
    /[^\s\\>] ?$|\w> ?$/.test(line) &&
    !/<br>\s*$/.test(line) &&
    !isCodeLine(line) &&
    !OWN_LINE.test(line) &&
    /[^\s>]/.test(next);
  body.text = lines.map((line, index) => (runsOn(line, lines[index + 1]) ? `${line}  ` : line)).join('\n');
}

function rewriteDialect(body: MaskedText, dialect: Syntax['markdown']): void {
  if (dialect === 'hexo') body.replace(TIGHT_HEADING, (marks) => `${marks} `);
  if (dialect === 'python') fenceIndentedCode(body);
  if (dialect) keepPictureWidths(body);
  if (dialect === 'kramdown' || dialect === 'python' || dialect === 'goldmark') expandDefinitions(body);
  if (dialect) dropBareAttributes(body);
  dropAttributeLists(body);
  if (dialect === 'kramdown') completeTables(body);
  expandAbbreviations(body);
  openMarkdownInHtml(body);
  body.replace(CONTENTS_MARK, () => '');
}

/** Rewrites `source.body`, and gives the first case of each thing that was simplified. */
export async function plainMarkdown(source: SyntaxSource): Promise<Cause[]> {
  const { body, file, generator } = source;
  const { templates, markdown, hasNoEmoji } = generator.syntax ?? {};
  const causes = new Map<string, Cause>();
  const report: SyntaxContext['report'] = (what, written = '') => {
    if (causes.has(what)) return;
    const [code, reason] = SIMPLIFIED[what];
    // Only its opening is sure to stand in the file as it does here.
    causes.set(what, { code, reason, quotes: body.restore(written).match(/[^\n`]{1,200}/) ?? [] });
  };
  const context = { ...source, report };
  expandTemplates(context, templates);
  if (/\.mdx$/i.test(file)) expandMdx(context);
  plainHtml(context);
  await attachDrawings(context);
  maskCodeInHtml(body);
  plainFences(body);
  rewriteDialect(body, markdown);
  expandDirectives(context, markdown === 'remark');
  body.text = expandAdmonitions(body.text);
  generator.rewriteSyntax?.(body);
  if (!hasNoEmoji) await expandEmoji(body);
  if (source.rules.keepsLineBreaks) keepLineBreaks(body);
  return [...causes.values()];
}
