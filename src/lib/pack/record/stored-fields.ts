// Front matter as JSON that gives back exactly what was parsed.
import { TomlDate } from 'smol-toml';
import type { Fields } from '../front-matter/parse.ts';
import { Computed } from '../script/values.ts';

/** A list is `{ list }`, a map `{ map }` and a date `{ date }`, so no value can pass for another. */
type Stored = string | number | boolean | null | { list: Stored[] } | { map: StoredFields } | { date: string };
export type StoredFields = Record<string, Stored>;

/** YAML's aliases can make a small text into a huge value, or an endless one. */
const MOST_VALUES = 2000;

class NotStorable extends Error {}

function isPlainMap(value: unknown): value is object {
  return value instanceof Object ? Object.getPrototypeOf(value) === Object.prototype : typeof value === 'object';
}

function store(fields: Fields, computedAs?: Stored): StoredFields | undefined {
  let count = 0;
  const storeMap = (entries: Iterable<[string, unknown]>): StoredFields =>
    Object.fromEntries([...entries].map(([key, value]) => [key, storeValue(value)]));
  const storeValue = (value: unknown): Stored => {
    if (++count > MOST_VALUES) throw new NotStorable();
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    if (Array.isArray(value)) return { list: value.map(storeValue) };
    if (value instanceof TomlDate) return { date: value.toISOString() };
    if (isPlainMap(value)) return { map: storeMap(Object.entries(value)) };
    if (value instanceof Computed && computedAs) return computedAs;
    throw new NotStorable();
  };
  try {
    return storeMap(fields);
  } catch (error) {
    if (error instanceof NotStorable) return undefined;
    throw error;
  }
}

/** Gives nothing where some value would not come back as it is. */
export const storeFields = (fields: Fields): StoredFields | undefined => store(fields);

/** A text that differs for any two sets of fields that a post could tell apart. To a post, all that is computed is alike. */
export function signatureOf(fields: Fields): string | undefined {
  if (fields.size === 0) return '';
  const stored = store(fields, { date: 'computed' });
  return stored && JSON.stringify(stored);
}

function restoreValue(stored: Stored): unknown {
  if (stored === null || typeof stored !== 'object') return stored;
  if ('list' in stored) return stored.list.map(restoreValue);
  return 'date' in stored ? new TomlDate(stored.date) : Object.fromEntries(restoreFields(stored.map));
}

export function restoreFields(stored: StoredFields): Fields {
  const fields: Fields = new Map();
  for (const key of Object.keys(stored)) fields.set(key, restoreValue(stored[key] as Stored));
  return fields;
}
