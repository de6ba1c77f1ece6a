// Expands a post's template tags. A branch shows only where its condition is known to hold, as it may be private.
import path from 'node:path';
import { isNo, isYes, textIn } from '../front-matter/parse.ts';
import type { TemplateLanguage } from '../generators/generator.ts';
import { markupOf } from './built-ins.ts';
import type { SyntaxContext } from './context.ts';
import type { Markup } from './markup.ts';
import { type Control, renderTree } from './render-tree.ts';
import { buildTree, type Element, type Node, readTag, type Tag } from './tag-tree.ts';
import { OUTPUT, templateSpans } from './template-spans.ts';
import { isPrintable, type Value, Variables } from './variables.ts';

type Render = (nodes: Node[]) => string;

const BRANCHES = new Set(['else', 'elsif', 'elif', 'elseif', 'when']);
const COMPUTED = /^(for|tablerow|asynceach|asyncall|macro|import|from|cycle|increment|decrement|liquid|css|js)$/;
/** What variables and included files may add to one post, since each can repeat the others. */
const MAX_ADDED = 2_000_000;

/** The branches of an `if`, `unless` or `case`, each with the tag that opens it. */
function branchesOf({ tag, children = [] }: Element): Required<Element>[] {
  const branches: Required<Element>[] = [{ tag, children: [] }];
  for (const node of children) {
    if (typeof node !== 'string' && BRANCHES.has(node.tag.name)) branches.push({ tag: node.tag, children: [] });
    else branches.at(-1)?.children.push(node);
  }
  return branches;
}

class Liquid {
  readonly #context: SyntaxContext;
  readonly #variables: Variables;
  #added = 0;

  constructor(context: SyntaxContext) {
    this.#context = context;
    this.#variables = new Variables(context);
  }

  control: Control = (element, render) => {
    const { tag, children } = element;
    const { name, rest } = tag;
    if (name === OUTPUT || name === 'echo') return this.#print(this.#variables.evaluate(rest), tag);
    if (name === 'if' || name === 'unless' || name === 'case') return this.#choose(element, render);
    if (name === 'raw' || name === 'verbatim') return render(children ?? []);
    if (name === '#' || BRANCHES.has(name)) return '';
    if (COMPUTED.test(name)) return this.#print(undefined, tag);
    if (name === 'assign' || name === 'set' || name === 'capture') {
      const [, variable = '', expression = ''] = /^["']?([\w-]*)["']?\s*=?(.*)/s.exec(rest) ?? [];
      this.#variables.set(variable, children ? render(children) : this.#variables.evaluate(expression));
      return '';
    }
    this.#fillArguments(tag);
    return /^(include(_relative|_cached)?|render)$/.test(name) ? this.#include(tag, render) : undefined;
  };

  #print(value: Value, { written }: Tag): string {
    const text = isPrintable(value) ? String(value) : '';
    this.#added += text.length;
    if (value === null || (isPrintable(value) && this.#added <= MAX_ADDED)) return text;
    this.#context.report('computed', written);
    return '';
  }

  #choose(element: Element, render: Render): string {
    for (const { tag, children } of branchesOf(element)) {
      if (tag.name === 'case') continue;
      const condition = tag.name === 'when' ? `${element.tag.rest} == ${tag.rest}` : tag.rest;
      const holds = tag.name === 'else' || this.#variables.holds(condition.replace(/\s+/g, ' ').slice(0, 500));
      if (holds === undefined) return this.#print(undefined, tag);
      if (holds !== (tag.name === 'unless')) return render(children);
    }
    return '';
  }

  #fillArguments(tag: Tag): void {
    const output = /\{\{([^{}]{1,500})\}\}/g;
    const rest = tag.rest.replace(output, (_all, expression: string) =>
      this.#print(this.#variables.evaluate(expression), tag),
    );
    // Liquid's own `render` writes `key: value`.
    Object.assign(tag, readTag(tag.name, rest.replace(/, *(\w+): +/g, ' $1=')));
    for (const [key, value] of tag.named) {
      if (!rest.includes(`=${value}`)) continue;
      const known = this.#variables.term(value);
      if (isPrintable(known) || /^(site|page)\./.test(value)) tag.named.set(key, this.#print(known, tag));
    }
  }

  /** Markdown is a part of the post. Any other file is a template, known by its name. */
  #include(tag: Tag, render: Render): Markup {
    const [file = '', ...positional] = tag.positional;
    const folder = tag.name === 'include_relative' ? path.posix.dirname(this.#context.file) : '_includes';
    const text = this.#added > MAX_ADDED ? undefined : this.#context.include(path.posix.join(folder, file));
    if (text === undefined) {
      const name = tag.named.get('provider') ?? path.posix.parse(file).name.toLowerCase();
      return markupOf({ ...tag, name, positional }, '', this.#context);
    }
    this.#added += text.length + 1000;
    for (const [key, value] of tag.named) this.#variables.set(`include.${key}`, value);
    return render(buildTree(text, templateSpans(text, 'liquid')));
  }
}

function turnsTemplatesOff({ fields }: SyntaxContext): boolean {
  const engine = textIn(fields, 'templateengineoverride');
  return isNo(fields, 'renderwithliquid') || isYes(fields, 'disablenunjucks') || engine === 'md' || engine === 'false';
}

/** Hugo's `param` prints a field of the front matter. */
function hugoControl(context: SyntaxContext): Control {
  return ({ tag }) => {
    for (const [key, value] of tag.named) {
      // A value in backticks was masked as if it were code.
      const raw = tag.rest.includes(`=${value}`) && /^`([^`]*)`$/.exec(context.body.restore(value));
      if (raw) tag.named.set(key, raw[1] ?? '');
    }
    const value = tag.name === 'param' ? new Variables(context).term(tag.positional[0] ?? '') : undefined;
    return isPrintable(value) ? String(value) : undefined;
  };
}

function expand(context: SyntaxContext, language: TemplateLanguage): void {
  const { body } = context;
  const control = language.startsWith('liquid') ? new Liquid(context).control : hugoControl(context);
  body.text = renderTree(buildTree(body.text, templateSpans(body.text, language)), context, control);
}

/** With no `language`, the posts may have been taken from any blog, or may be writing about templates. */
export function expandTemplates(context: SyntaxContext, language: TemplateLanguage | undefined): void {
  const { body } = context;
  if (!/\{[{%]/.test(body.text) || turnsTemplatesOff(context)) return;
  const languages: TemplateLanguage[] = language ? [language] : ['hugo', 'liquid built-ins'];
  for (const each of languages) expand(context, each);
  const [typed] = language ? [] : templateSpans(body.text, 'liquid tags');
  if (typed) context.report('asTyped', body.text.slice(typed.start, typed.end));
}
