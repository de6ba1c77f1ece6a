import type { Node } from '@babel/types';
import { isData, OTHER_KEYS, oneOf, UNKNOWN, valueAt } from './values.ts';

/** The name of a property, where it is written out. */
export function writtenKey(key: Node, isComputed: boolean): string | undefined {
  if (key.type === 'Identifier' && !isComputed) return key.name;
  return key.type === 'StringLiteral' || key.type === 'NumericLiteral' ? String(key.value) : undefined;
}

/** Sets a property, whatever its name: `__proto__` is a key like any other. */
export function setProperty(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The variables of a script or of a block in it. */
export class Scope {
  readonly variables = new Map<string, unknown>();
  /** What the function that this is a part of may return. */
  readonly results: unknown[];
  readonly #outer: Scope | undefined;

  /** Every scope but the outermost is code that may or may not run. */
  constructor(outer?: Scope, results: unknown[] = outer?.results ?? []) {
    this.#outer = outer;
    this.results = results;
  }

  get isOutermost(): boolean {
    return !this.#outer;
  }

  #holderOf(name: string): Scope | undefined {
    if (this.variables.has(name)) return this;
    return this.#outer ? this.#outer.#holderOf(name) : undefined;
  }

  get(name: string): unknown {
    const holder = this.#holderOf(name);
    if (holder) return holder.variables.get(name);
    return name === 'undefined' ? undefined : UNKNOWN;
  }

  /** Gives values to the names in a declaration or a parameter. */
  declare(pattern: Node | null, value: unknown): void {
    if (pattern?.type === 'Identifier') this.variables.set(pattern.name, value);
    else if (pattern?.type === 'AssignmentPattern') this.declare(pattern.left, value ?? UNKNOWN);
    else if (pattern?.type === 'RestElement') this.declare(pattern.argument, UNKNOWN);
    else if (pattern?.type === 'ArrayPattern') for (const element of pattern.elements) this.declare(element, UNKNOWN);
    else if (pattern?.type === 'ObjectPattern')
      for (const property of pattern.properties) {
        if (property.type === 'RestElement') this.declare(property, UNKNOWN);
        else {
          const key = writtenKey(property.key, property.computed);
          this.declare(property.value, key === undefined ? UNKNOWN : valueAt(value, key));
        }
      }
  }

  assign(name: string, value: unknown): void {
    const holder = this.#holderOf(name);
    if (holder === this || !this.#outer) this.variables.set(name, value);
    else if (holder) holder.variables.set(name, oneOf([holder.get(name), value]));
    else this.#outer.assign(name, UNKNOWN);
  }

  assignProperty(object: unknown, key: string | undefined, value: unknown): void {
    if (Array.isArray(object)) object.push(UNKNOWN);
    if (!isData(object)) return;
    if (key === undefined) setProperty(object, OTHER_KEYS, UNKNOWN);
    else setProperty(object, key, this.isOutermost ? value : oneOf([valueAt(object, key), value]));
  }
}
