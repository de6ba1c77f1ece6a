// Reads the expressions of Liquid and Nunjucks as far as literals, front matter and the blog's settings go.
import { fieldKey, fieldsOf } from '../front-matter/parse.ts';
import type { SyntaxContext } from './context.ts';

/** `null` is Liquid's `nil`, and `undefined` is what cannot be known without running the blog's code. */
export type Value = unknown;

const MAX_LENGTH = 200_000;
const LITERALS = new Map<string, Value>(Object.entries({ true: true, false: false, nil: null, null: null, blank: '' }));
const COMPARISON = /^(.+?) ?(==|!=| contains ) ?(.+)$/;
/** Groups: the filter's name and its first argument. */
const FILTER = /^(\w+) ?[:(]? ?(.*?)\)?$/;
/** Filters that leave a text as good as it was. */
const HARMLESS = /^(\w*url|markdown\w*|safe|\w*escape|strip\w*|trim|smartify|date\w*|capitalize|\w+case)$/i;

export const isPrintable = (value: Value): boolean => ['string', 'number', 'boolean'].includes(typeof value);

export class Variables {
  readonly #context: SyntaxContext;
  readonly #values: Map<string, Value>;

  constructor(context: SyntaxContext) {
    this.#context = context;
    const { title, description } = context.rules.identity ?? {};
    const site = { 'site.title': title, 'site.description': description, 'jekyll.environment': 'production' };
    // Links start from the folder's top.
    this.#values = new Map(Object.entries({ ...site, 'site.url': '', 'site.baseurl': '', 'site.github.url': '' }));
  }

  set(name: string, value: Value): void {
    this.#values.set(name, typeof value === 'string' && value.length > MAX_LENGTH ? undefined : value);
  }

  /** A literal or a variable. */
  term(written: string): Value {
    const term = written.trim();
    const quoted = /^"([^"]*)"$|^'([^']*)'$|^url_for\(["']([^"']*)["']\)$/.exec(term);
    if (quoted) return quoted[1] ?? quoted[2] ?? quoted[3];
    if (/^-?\d+(\.\d+)?$/.test(term)) return Number(term);
    if (LITERALS.has(term)) return LITERALS.get(term);
    if (this.#values.has(term)) return this.#values.get(term);
    const [first = '', ...others] = term.replace(/^(page|frontmatter)\./, '').split('.');
    const { fields } = this.#context;
    return others.reduce((value, name) => fieldsOf(value).get(fieldKey(name)), fields.get(fieldKey(first)));
  }

  /** A term and its filters. */
  evaluate(expression: string): Value {
    const [first = '', ...filters] = expression.match(/(?:"[^"]*"|'[^']*'|[^|])+/g) ?? [];
    return filters.reduce((value, filter) => this.#filter(value, filter.trim()), this.term(first));
  }

  #filter(value: Value, filter: string): Value {
    const [, name = '', written = ''] = FILTER.exec(filter) ?? [];
    const operand = this.term(written);
    if (name === 'default') return value || operand;
    if (HARMLESS.test(name)) return value;
    if (!isPrintable(value) || !isPrintable(operand) || String(value).length > MAX_LENGTH) return undefined;
    if (name === 'append') return `${value}${operand}`;
    return name === 'prepend' ? `${operand}${value}` : undefined;
  }

  /** Whether a condition holds, if that can be known. Liquid groups `and` and `or` from the right. */
  holds(condition: string): boolean | undefined {
    const [, first, operator, others = ''] = /^(.+?) (and|or) (.+)$/.exec(condition) ?? [];
    if (!first) return this.#compare(condition);
    const sides = [this.#compare(first), this.holds(others)];
    const deciding = operator === 'or';
    if (sides.includes(deciding)) return deciding;
    return sides.includes(undefined) ? undefined : !deciding;
  }

  #compare(condition: string): boolean | undefined {
    const [, leftTerm = condition, operator, rightTerm = 'nil'] = COMPARISON.exec(condition) ?? [];
    const [left, right] = [this.term(leftTerm), this.term(rightTerm)];
    if (left === undefined || right === undefined) return undefined;
    if (!operator) return left !== false && left !== null;
    if (operator !== ' contains ') return (left === right) === (operator === '==');
    return Array.isArray(left) ? left.includes(right) : String(left).includes(String(right));
  }
}
