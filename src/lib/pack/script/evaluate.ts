// One pass over a syntax tree, in the order written. Each node is seen once: nothing is called and no loop repeats.
import type * as Syntax from '@babel/types';
import { add, joinText, spreadItems, spreadProperties } from './literals.ts';
import { Scope, setProperty, writtenKey } from './scope.ts';
import { Computed, type Data, isData, OTHER_KEYS, oneOf, resultOf, UNKNOWN, valueAt } from './values.ts';

/** A call anywhere in a script. A method goes by its last two names at most, as in `ignores.add`. */
export interface Call {
  name: string;
  args: unknown[];
}

/** Calls that stand for their one argument. */
const WRAPPER = /^(define\w*Config|Object\.freeze|Date|URL)$/;
const CHANGES_LIST = /(^|\.)(push|unshift|splice)$/;

const isNode = (value: unknown): value is Syntax.Node => isData(value) && typeof value.type === 'string';

function nameOf(callee: Syntax.Node): string {
  if (callee.type === 'Identifier') return callee.name;
  if (callee.type !== 'MemberExpression') return '';
  const owner = callee.object.type === 'MemberExpression' ? callee.object.property : callee.object;
  return `${writtenKey(owner, false) ?? ''}.${writtenKey(callee.property, callee.computed) ?? ''}`;
}

export class Evaluator {
  readonly calls: Call[] = [];
  readonly #require: (specifier: string) => unknown;

  constructor(require: (specifier: string) => unknown) {
    this.#require = require;
  }

  evaluate(node: Syntax.Node | null | undefined, scope: Scope): unknown {
    const read = (inner: Syntax.Node | null | undefined): unknown => this.evaluate(inner, scope);
    const maybe = (inner: Syntax.Node): unknown => this.evaluate(inner, new Scope(scope));
    switch (node?.type) {
      case undefined:
        return undefined;
      case 'NullLiteral':
        return null;
      case 'StringLiteral':
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return node.value;
      case 'Identifier':
        return scope.get(node.name);
      case 'TemplateLiteral':
        return joinText(
          node.quasis.flatMap(({ value, tail }, at) => [value.cooked, tail ? '' : read(node.expressions[at])]),
        );
      case 'ExpressionStatement':
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
      case 'TSNonNullExpression':
      case 'TSTypeAssertion':
        return read(node.expression);
      case 'ArrayExpression':
        return this.#list(node.elements, scope);
      case 'ObjectExpression':
        return this.#object(node, scope);
      case 'MemberExpression':
      case 'OptionalMemberExpression': {
        const [object, key] = [read(node.object), this.#key(node.property, node.computed, scope)];
        return key === undefined ? UNKNOWN : valueAt(object, key);
      }
      case 'UnaryExpression': {
        const value = read(node.argument);
        if (node.operator === '-' && typeof value === 'number') return -value;
        return node.operator === '!' && !(value instanceof Computed) ? !value : UNKNOWN;
      }
      case 'BinaryExpression': {
        const sum = add(read(node.left), read(node.right));
        return node.operator === '+' ? sum : UNKNOWN;
      }
      case 'LogicalExpression': {
        const [left, right] = [read(node.left), maybe(node.right)];
        if (left instanceof Computed) return oneOf([left, right]);
        return { '||': left || right, '&&': left && right, '??': left ?? right }[node.operator];
      }
      case 'ConditionalExpression': {
        const [test, yes, no] = [read(node.test), maybe(node.consequent), maybe(node.alternate)];
        if (test instanceof Computed) return oneOf([yes, no]);
        return test ? yes : no;
      }
      case 'CallExpression':
      case 'NewExpression':
        return this.#call(node, scope);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ObjectMethod':
        return this.#function(node, scope);
      case 'ReturnStatement':
        scope.results.push(read(node.argument));
        return undefined;
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) scope.declare(id, read(init));
        return undefined;
      case 'AssignmentExpression':
        return this.#assign(node.left, node.operator === '=' ? read(node.right) : UNKNOWN, scope);
      case 'UpdateExpression':
        return this.#assign(node.argument, UNKNOWN, scope);
      default: {
        // Conditions, loops and the rest are looked through for what they may call, change or return.
        const inner = new Scope(scope);
        for (const child of Object.values(node ?? {}).flat()) if (isNode(child)) this.evaluate(child, inner);
        return UNKNOWN;
      }
    }
  }

  #key(key: Syntax.Node, isComputed: boolean, scope: Scope): string | undefined {
    const name = writtenKey(key, isComputed) ?? this.evaluate(key, scope);
    return typeof name === 'string' ? name : undefined;
  }

  #list(nodes: (Syntax.Node | null)[], scope: Scope): unknown[] {
    const list: unknown[] = [];
    for (const node of nodes) {
      if (node?.type === 'SpreadElement') spreadItems(list, this.evaluate(node.argument, scope));
      else list.push(this.evaluate(node, scope));
    }
    return list;
  }

  #object({ properties }: Syntax.ObjectExpression, scope: Scope): Data {
    const object: Data = {};
    for (const property of properties) {
      if (property.type === 'SpreadElement') spreadProperties(object, this.evaluate(property.argument, scope));
      else {
        const value = this.evaluate(property.type === 'ObjectProperty' ? property.value : property, scope);
        setProperty(object, this.#key(property.key, property.computed, scope) ?? OTHER_KEYS, value);
      }
    }
    return object;
  }

  #call({ callee, arguments: nodes }: Syntax.CallExpression | Syntax.NewExpression, scope: Scope): unknown {
    const name = nameOf(callee);
    const isMethod = callee.type === 'MemberExpression';
    const target = this.evaluate(isMethod ? callee.object : callee, scope);
    const args = this.#list(nodes, scope);
    const [first] = args;
    this.calls.push({ name, args });
    if (name === 'require' && typeof first === 'string') return this.#require(first);
    if (WRAPPER.test(name) && args.length === 1) return resultOf(first);
    if (CHANGES_LIST.test(name)) scope.assignProperty(target, undefined, UNKNOWN);
    if (/^Object\.(assign|defineProperty)$/.test(name)) scope.assignProperty(first, undefined, UNKNOWN);
    if (!isMethod && args.length === 0 && resultOf(target) !== target) return resultOf(target);
    return new Computed({ kind: 'call', name, args });
  }

  #function(node: Syntax.Function, outer: Scope): Computed {
    const scope = new Scope(outer, []);
    for (const parameter of node.params) scope.declare(parameter, new Computed({ kind: 'parameter', path: [] }));
    if (node.body.type === 'BlockStatement') for (const statement of node.body.body) this.evaluate(statement, scope);
    else scope.results.push(this.evaluate(node.body, scope));
    const value = new Computed({ kind: 'function', result: oneOf(scope.results) });
    if (node.type === 'FunctionDeclaration') outer.declare(node.id ?? null, value);
    return value;
  }

  #assign(target: Syntax.Node, value: unknown, scope: Scope): unknown {
    if (target.type === 'Identifier') scope.assign(target.name, value);
    else if (target.type === 'MemberExpression') {
      const key = this.#key(target.property, target.computed, scope);
      scope.assignProperty(this.evaluate(target.object, scope), key, value);
    } else scope.declare(target, UNKNOWN);
    return value;
  }
}
