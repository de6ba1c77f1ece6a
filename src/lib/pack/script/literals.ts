// Puts texts, lists and objects together from parts that may be computed.
import { setProperty } from './scope.ts';
import { Computed, type Data, isData, OTHER_KEYS, UNKNOWN } from './values.ts';

/** A few lines that each double a text or a list would otherwise fill the memory. */
const LONGEST = 100_000;

export function joinText(parts: unknown[]): unknown {
  if (parts.some((part) => typeof part === 'object')) return new Computed({ kind: 'text', parts });
  const length = parts.reduce<number>((sum, part) => sum + String(part).length, 0);
  return length > LONGEST ? UNKNOWN : parts.map(String).join('');
}

export function add(left: unknown, right: unknown): unknown {
  if (typeof left === 'number' && typeof right === 'number') return left + right;
  const isText = (value: unknown): boolean =>
    typeof value === 'string' || (value instanceof Computed && value.form.kind === 'text');
  return isText(left) || isText(right) ? joinText([left, right]) : UNKNOWN;
}

export function spreadItems(list: unknown[], spread: unknown): void {
  const fits = Array.isArray(spread) && list.length + spread.length <= LONGEST;
  for (const item of fits ? spread : [UNKNOWN]) list.push(item);
}

export function spreadProperties(object: Data, spread: unknown): void {
  if (spread instanceof Computed) setProperty(object, OTHER_KEYS, UNKNOWN);
  else if (isData(spread)) for (const [key, value] of Object.entries(spread)) setProperty(object, key, value);
}
