// The containers that Markdown's extensions add: `:::note` and `!!! note`.
import { markupOf } from './built-ins.ts';
import type { SyntaxContext } from './context.ts';
import { alert, bold, dedent, details, indent, paragraphs } from './markup.ts';
import { type Control, renderTree } from './render-tree.ts';
import { buildTree, pairedSpans, readTag, type TagSpan } from './tag-tree.ts';
import { findSpans } from './template-spans.ts';

/** Groups: the colons, the name, the label, the attributes, and a title with no brackets. */
const DIRECTIVE =
  /(?<=^[ \t]{0,12})(:{3,9}|::(?=[\w-]{1,40}[[{])) ?([a-z][\w-]{0,40})?(?:\[(.{0,300})\])? ?(?:\{(.{0,500})\})?(?:[ \t](.{0,300}))?$/gim;
/** `:name[text]`. The group is the text. */
const TEXT_DIRECTIVE = /(?<=^|\s):[a-z][\w-]{1,30}\[([^[\]\n]{1,500})\](?:\{[^{}\n]{0,200}\})?(?![([])/gm;
/** Groups: the margin, the marks, the kind, the title, and the indented text. */
const ADMONITION =
  /^( {0,12})(!!!|\?\?\?\+?|===(?= "))(?: +([a-z][\w-]{0,30}))?(?: [\w -]{0,60}?)??(?: +"(.{0,300})")? *((?:\n{1,9}\1(?: {4}|\t).*)+)/gim;
const MAX_DEPTH = 5;

function directiveSpans(text: string): TagSpan[] {
  return findSpans(text, DIRECTIVE, ([colons, name, label, attributes, title]) => {
    // Pandoc names a container by its class.
    const tag = readTag(name ?? /\.(?:callout-)?([\w-]+)/.exec(attributes ?? '')?.[1] ?? '', attributes);
    const words = label ?? title?.trim();
    tag.positional = [];
    if (words) tag.named.set('title', words);
    if (colons === '::') return { role: 'single', tag };
    return { role: tag.name || attributes ? 'open' : 'close', tag };
  });
}

/** Where directives were not certainly in use, only a container that is opened and closed counts as one. */
export function expandDirectives(context: SyntaxContext, areInUse: boolean): void {
  const { body } = context;
  if (areInUse) body.replace(TEXT_DIRECTIVE, (_all, text) => text);
  if (!body.text.includes('::')) return;
  const spans = directiveSpans(body.text);
  const counted = areInUse ? spans : [...pairedSpans(spans)].sort((a, b) => a.start - b.start);
  // A container is a block even when it holds one line.
  const control: Control = ({ tag, children }, render) => {
    const markup = markupOf(tag, dedent(render(children ?? [])), context);
    return typeof markup === 'string' ? markup : { block: markup.block };
  };
  if (counted.length > 0) body.text = renderTree(buildTree(body.text, counted), context, control);
}

export function expandAdmonitions(text: string, depth = 0): string {
  if (depth > MAX_DEPTH || !/!!! |\?\?\?\+? |=== "/.test(text)) return text;
  return text.replace(ADMONITION, (all, margin: string, marks: string, kind?: string, title?: string, lines = '') => {
    if (!kind && !title) return all;
    const inner = expandAdmonitions(dedent(lines), depth + 1);
    let block = paragraphs(bold(title), inner);
    if (marks === '!!!') block = alert(kind ?? 'note', title, inner).block;
    if (marks.startsWith('?')) block = details(title ?? kind, inner).block;
    return `\n${indent(block, margin)}\n`;
  });
}
