import type { Budget } from './budget.ts';

interface Macro {
  body: string;
  parameters: number;
  /** The value of an optional first argument. */
  fallback?: string | undefined;
}

interface Argument {
  text: string;
  end: number;
}

const MAX_EXPANSIONS = 500;
const MAX_LENGTH = 8000;
const DEFINITION =
  /^\\(?<kind>(?:new|renew|provide)command|DeclareMathOperator|g?def)(?<star>\*?)\s*(?:\{\s*(?<braced>\\[A-Za-z]+)\s*\}|(?<bare>\\[A-Za-z]+))\s*(?:\[(?<count>\d)\](?:\[(?<fallback>[^\]]*)\])?|(?<marks>(?:#\d)*))/;

/** What MathJax takes and Temml does not. */
const MATHJAX_MACROS: [string, Macro][] = [
  ['\\mbox', { body: '\\text{#1}', parameters: 1 }],
  ['\\require', { body: '', parameters: 1 }],
  ['\\bbox', { body: '{#2}', parameters: 2, fallback: '' }],
  ['\\mathbbm', { body: '\\mathbb{#1}', parameters: 1 }],
  ['\\displaylines', { body: '\\begin{gathered}#1\\end{gathered}', parameters: 1 }],
  ['\\cases', { body: '\\begin{cases}#1\\end{cases}', parameters: 1 }],
  ['\\eqalign', { body: '\\begin{aligned}#1\\end{aligned}', parameters: 1 }],
];

/** The group in braces, or the single token, at `from`. */
function argumentAt(tex: string, from: number): Argument | undefined {
  const [opening, first] = /^\s*(\\[A-Za-z]+|\\?[\s\S])/u.exec(tex.slice(from)) ?? [];
  if (!opening || !first) return undefined;
  const start = from + opening.length;
  if (first !== '{') return { text: first, end: start };
  for (let index = start, depth = 1; index < tex.length; index++) {
    if (tex[index] === '\\') index++;
    else if (tex[index] === '{') depth++;
    else if (tex[index] === '}' && --depth === 0) return { text: tex.slice(start, index), end: index + 1 };
  }
  return undefined;
}

/** The body of `macro`, filled with the arguments that start at `from`. */
function call({ body, parameters, fallback }: Macro, tex: string, from: number): Argument | undefined {
  const values: string[] = [];
  let end = from;
  if (fallback !== undefined) {
    const [written = '', value = fallback] = /^\s*\[([^\]]*)\]/.exec(tex.slice(end)) ?? [];
    values.push(value);
    end += written.length;
  }
  while (values.length < parameters) {
    const argument = argumentAt(tex, end);
    if (!argument) return undefined;
    values.push(argument.text);
    end = argument.end;
  }
  let text = '';
  for (const part of body.split(/(#\d)/)) {
    text = joined(text, /^#\d$/.test(part) ? (values[Number(part[1]) - 1] ?? '') : part);
    if (text.length > MAX_LENGTH) return undefined;
  }
  return { text, end };
}

/** `\alpha` and then `x` must not become `\alphax`. */
function joined(left: string, right: string): string {
  return /^[A-Za-z]/.test(right) && /\\[A-Za-z]+$/.test(left.slice(-40)) ? `${left} ${right}` : left + right;
}

/** The macros of one text. They are expanded here, since Temml limits how often a macro expands but not to what size. */
export class Macros {
  readonly #macros = new Map(MATHJAX_MACROS);
  readonly #budget: Budget;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Learns the definitions in a formula, and gives the rest expanded. Nothing where that has no end. */
  expand(source: string): string | undefined {
    const commands = /\\(?:[A-Za-z]+|[\s\S])/g;
    let tex = source;
    let expansions = 0;
    for (let command = commands.exec(tex); command; command = commands.exec(tex)) {
      const { 0: name, index } = command;
      const macro = this.#macros.get(name);
      const result = macro ? call(macro, tex, commands.lastIndex) : this.#define(tex, index);
      if (!macro && !result) continue;
      this.#budget.charge((tex.length + (macro?.body.length ?? 0)) * 50);
      if (!result || ++expansions > MAX_EXPANSIONS) return undefined;
      tex = joined(joined(tex.slice(0, index), result.text), tex.slice(result.end));
      if (tex.length > MAX_LENGTH) return undefined;
      commands.lastIndex = index;
    }
    return tex;
  }

  #define(tex: string, from: number): Argument | undefined {
    const match = DEFINITION.exec(tex.slice(from));
    if (!match?.groups) return undefined;
    this.#budget.charge(tex.length * 10);
    const { kind, star, braced, bare = '', count, fallback, marks = '' } = match.groups;
    const argument = argumentAt(tex, from + match[0].length);
    if (!argument) return undefined;
    const body = kind === 'DeclareMathOperator' ? `\\operatorname${star}{${argument.text}}` : argument.text;
    this.#macros.set(braced ?? bare, { body, parameters: Number(count ?? marks.length / 2), fallback });
    return { text: '', end: argument.end };
  }
}
