// MDX: imports, components and expressions. None is run.
import type { SyntaxContext } from './context.ts';
import { codeBlock } from './markup.ts';
import { type Control, renderTree } from './render-tree.ts';
import { buildTree, readTag, type Tag, type TagSpan } from './tag-tree.ts';
import { OUTPUT } from './template-spans.ts';
import { isPrintable, Variables } from './variables.ts';

/** As in MDX, these run from the start of a block to a blank line, or on while the next block is indented or closes one. */
const MODULE_CODE =
  /(?<=^|\n\n|^\n)(?:import\s+(?:[\w*{][^'"]{0,2000}?from\s*)?['"]|export (?:const|let|var|function|default|async|\{)).*(?:\n.+|\n+(?=[ \t})\]]).+)*/g;
const DEFAULT_IMPORT = /^import (\w+) from\s*['"]([^'"\n]+)['"]/gm;
const CONSTANT = /^export const (\w+) = (["'].*["']|\d+);?$/gm;
/** An escape, a formula, a heading's id or a directive, which are all passed over; or a brace, or the start of a tag. */
const SIGN =
  /\\.|\$\$[^$]{1,5000}\$\$|\$[^$\n]{1,500}\$|\{#[\w-]+\}|^ *::.*|(?<brace>\{)|<(?<closing>\/?)(?<name>[A-Za-z][\w.-]*|(?=>))/gm;
/** Groups: the name, and the value in either kind of quotes. */
const ATTRIBUTE = /\s+(?:([\w:-]+)(?:=(?:"([^"]{0,5000})"|'([^']{0,5000})'|(?=\{)))?|(?=\{))/y;
const TAG_END = /\s*(\/?)>/y;

/** The end of each pair of braces, by its start. */
function matchBraces(text: string): Map<number, number> {
  const ends = new Map<number, number>();
  const open: number[] = [];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === '{') open.push(index);
    else ends.set(open.pop() ?? -1, index + 1);
  }
  return ends;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

class MdxReader {
  readonly #text: string;
  readonly #braces: Map<number, number>;
  readonly #valueOf: (expression: string) => string | undefined;

  constructor(text: string, evaluate: (expression: string) => string | undefined) {
    this.#text = text;
    this.#braces = matchBraces(text);
    this.#valueOf = evaluate;
  }

  spans(): TagSpan[] {
    const spans: TagSpan[] = [];
    for (let from = 0, sign = matchAt(SIGN, this.#text, 0); sign; sign = matchAt(SIGN, this.#text, from)) {
      const { brace, closing, name } = sign.groups ?? {};
      from = sign.index + sign[0].length;
      const tag = name === undefined ? undefined : this.#tag(sign.index, from, name, Boolean(closing));
      const span = brace ? this.#expression(sign.index) : tag;
      if (span) spans.push(span);
      from = span?.end ?? from;
    }
    return spans;
  }

  #expression(start: number): TagSpan | undefined {
    const end = this.#braces.get(start);
    if (!end) return undefined;
    return { start, end, role: 'single', tag: { ...readTag(OUTPUT), rest: this.#text.slice(start + 1, end - 1) } };
  }

  #tag(start: number, from: number, name: string, isClosing: boolean): TagSpan | undefined {
    const text = this.#text;
    const tag = readTag(name || 'fragment');
    let at = from;
    let hasExpression = false;
    for (let found = matchAt(ATTRIBUTE, text, at); found; found = matchAt(ATTRIBUTE, text, at)) {
      at += found[0].length;
      const end = this.#braces.get(at);
      const value = end ? this.#valueOf(text.slice(at + 1, end - 1)) : (found[2] ?? found[3]);
      if (found[1] && value !== undefined) tag.named.set(found[1].toLowerCase(), value);
      hasExpression ||= Boolean(end);
      at = end ?? at;
    }
    const ending = matchAt(TAG_END, text, at);
    if (!ending) return undefined;
    const end = at + ending[0].length;
    if (/^[a-z][a-z\d]*$/.test(name))
      return hasExpression ? { start, end, role: 'single', tag: asHtml(tag, Boolean(ending[1])) } : undefined;
    const role = ending[1] ? 'single' : 'open';
    return { start, end, role: isClosing ? 'close' : role, tag };
  }
}

/** An HTML tag, with its expressions as their values. */
function asHtml({ name, named }: Tag, isEmpty: boolean): Tag {
  const attributes = [...named].map(([key, value]) => ` ${key}="${value.replaceAll('"', '&quot;')}"`).join('');
  const closing = isEmpty && !/^(img|br|hr|source)$/.test(name) ? `</${name}>` : '';
  return { ...readTag('<'), rest: `<${name}${attributes}>${closing}` };
}

export function expandMdx(context: SyntaxContext): void {
  const { body } = context;
  const variables = new Variables(context);
  body.replace(MODULE_CODE, (code) => {
    for (const [, name = '', file] of code.matchAll(DEFAULT_IMPORT)) variables.set(name, file);
    for (const [, name = '', literal = ''] of code.matchAll(CONSTANT)) variables.set(name, variables.term(literal));
    return '';
  });
  const evaluate = (expression: string): string | undefined => {
    const written = body.restore(expression).trim();
    const literal = /^`([^`$]*)`$|^require\(['"](.*)['"]\)(?:\.default)?$/.exec(written);
    const value = literal ? (literal[1] ?? literal[2]) : variables.term(written.replace(/\.src$/, ''));
    return isPrintable(value) ? String(value) : undefined;
  };
  const control: Control = ({ tag }) => {
    const code = tag.name === 'code' && tag.named.get('code');
    if (code) return codeBlock(body, code, tag.named.get('lang'));
    if (tag.name === '<') return tag.rest;
    if (tag.name !== OUTPUT) return undefined;
    const value = evaluate(tag.rest);
    if (value === undefined) context.report('computed', tag.written);
    return value ?? '';
  };
  body.text = renderTree(buildTree(body.text, new MdxReader(body.text, evaluate).spans()), context, control);
}
