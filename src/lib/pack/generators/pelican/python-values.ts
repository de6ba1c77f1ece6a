// The values of Python expressions, as far as their text tells. Nothing is run.
import type { parser } from '@lezer/python';
import { type SettingsTree, treeOf } from '../shared/settings-tree.ts';

export type SyntaxNode = ReturnType<typeof parser.parse>['topNode'];

export interface Scope {
  source: string;
  variable(name: string): unknown;
  /** Called for each part that only running the code would tell. */
  onUnknown(): void;
}

const PUNCTUATION = /^([()[\]{},.]|Comment)$/;
/** Groups: the prefix, the quotation marks and the text. */
const STRING = /^([a-z]*)("""|'''|"|')(.*)\2$/is;
const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)/gs;
const ESCAPED: Record<string, string> = { n: '\n', t: '\t', '\n': '', '\\': '\\', "'": "'", '"': '"' };
/** Of the strings that one setting makes out of others. A few lines that double one would otherwise fill the memory. */
const MOST_LENGTH = 10_000;

export function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let part = node.firstChild; part; part = part.nextSibling) if (!PUNCTUATION.test(part.name)) parts.push(part);
  return parts;
}

export const textOf = (node: SyntaxNode | undefined, { source }: Scope): string =>
  node ? source.slice(node.from, node.to) : '';

function stringOf(written: string): string | undefined {
  const [, prefix = '', , text] = STRING.exec(written) ?? [];
  if (/r/i.test(prefix)) return text;
  return text?.replace(ESCAPE, (all, code: string) =>
    code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (ESCAPED[code] ?? all),
  );
}

const isShort = (value: string | unknown[]): boolean => value.length <= MOST_LENGTH;

/** Replaces each match of `field`. Gives nothing if one has no text to stand for it. */
function fill(template: string | undefined, field: RegExp, lookUp: (name: string) => unknown): string | undefined {
  let isComplete = true;
  const filled = template?.replace(field, (all, name: string | undefined) => {
    const value = name === undefined ? all.charAt(0) : lookUp(name);
    isComplete &&= typeof value === 'string' || typeof value === 'number';
    return isComplete ? String(value) : '';
  });
  return isComplete && filled !== undefined && isShort(filled) ? filled : undefined;
}

const BRACED_FIELD = /\{\{|\}\}|\{([^{}]*)\}/g;

export function operate(left: unknown, operator: string, right: unknown): unknown {
  if (operator === '+' && Array.isArray(left) && Array.isArray(right)) return [[...left, ...right]].find(isShort);
  if (typeof left !== 'string') return undefined;
  if (operator === '+' && typeof right === 'string') return [left + right].find(isShort);
  const values = [right].flat();
  return operator === '%' ? fill(left, /%%|%([sd])/g, () => values.shift()) : undefined;
}

function dictionaryOf(parts: SyntaxNode[], scope: Scope): SettingsTree {
  const entries = parts.flatMap((part, index): [string, unknown][] => {
    if (part.name === '**') return Object.entries(treeOf(evaluate(parts[index + 1], scope)));
    return part.name === ':' ? [[String(evaluate(parts[index - 1], scope)), evaluate(parts[index + 1], scope)]] : [];
  });
  return Object.fromEntries(entries);
}

function resultOfCall([callee, list]: SyntaxNode[], scope: Scope): unknown {
  const name = textOf(callee, scope);
  const parts = list ? partsOf(list) : [];
  const isEquals = (index: number): boolean => parts[index]?.name === 'AssignOp';
  const unnamed = parts.filter((_part, index) => ![index - 1, index, index + 1].some(isEquals));
  const values = unnamed.map((part) => evaluate(part, scope));
  const named: SettingsTree = Object.fromEntries(
    parts.flatMap((part, index) =>
      isEquals(index + 1) ? [[textOf(part, scope), evaluate(parts[index + 2], scope)]] : [],
    ),
  );
  if (name === 'dict') return { ...treeOf(values[0]), ...named };
  if (/^(list|tuple|set|str)$/.test(name)) return values[0];
  if (name === 'os.path.join' && values.every((value) => typeof value === 'string'))
    return [values.join('/')].find(isShort);
  if (/(environ\.get|getenv)$/.test(name)) {
    // The default is the best guess, but the environment may have said otherwise.
    scope.onUnknown();
    return values[1];
  }
  const template = name.endsWith('.format') ? evaluate(callee?.firstChild ?? undefined, scope) : undefined;
  if (typeof template !== 'string') return undefined;
  return fill(template, BRACED_FIELD, (field) => (field ? (named[field] ?? values[Number(field)]) : values.shift()));
}

function literalOf(node: SyntaxNode, scope: Scope): unknown {
  const text = textOf(node, scope);
  const parts = partsOf(node);
  const values = (): unknown[] => parts.map((part) => evaluate(part, scope));
  switch (node.name) {
    case 'String':
      return stringOf(text);
    case 'FormatString':
      return fill(stringOf(text), BRACED_FIELD, (name) => scope.variable(name.trim()));
    case 'ContinuedString':
      return values().reduce((left, right) => operate(left, '+', right));
    case 'Number':
      return Number(text);
    case 'Boolean':
      return text === 'True';
    case 'None':
      return null;
    case 'VariableName':
      return scope.variable(text);
    case 'ParenthesizedExpression':
      return values()[0];
    case 'ArrayExpression':
    case 'TupleExpression':
    case 'SetExpression':
      return values();
    case 'DictionaryExpression':
      return dictionaryOf(parts, scope);
    case 'BinaryExpression':
      return operate(evaluate(parts[0], scope), textOf(parts[1], scope), evaluate(parts[2], scope));
    case 'CallExpression':
      return resultOfCall(parts, scope);
    default:
      return undefined;
  }
}

/** An expression's value, with `undefined` for each part that is unknown. `None` is `null`. */
export function evaluate(node: SyntaxNode | undefined, scope: Scope): unknown {
  const value = node && literalOf(node, scope);
  if (value === undefined) scope.onUnknown();
  return value;
}
