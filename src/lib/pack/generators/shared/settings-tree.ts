import { isObject } from '../../../archive/schemas.ts';
import { isOn, scalarText } from '../../front-matter/parse.ts';

/** Nested settings. Unlike `Fields`, keys keep their hyphens, as some are names of languages or folders. */
export type SettingsTree = Record<string, unknown>;

export const treeOf = (value: unknown): SettingsTree => (isObject(value) && !(value instanceof Date) ? value : {});

function childOf(parent: unknown, key: string): unknown {
  const tree = treeOf(parent);
  const wanted = key.toLowerCase();
  const name = Object.keys(tree).find((own) => own.toLowerCase() === wanted);
  return name === undefined ? undefined : tree[name];
}

/** The value at a path of keys, in any letter case. */
export function settingAt(value: unknown, ...keys: string[]): unknown {
  return keys.reduce(childOf, value);
}

export const textAt = (value: unknown, ...keys: string[]): string | undefined => scalarText(settingAt(value, ...keys));

export const isOnAt = (value: unknown, ...keys: string[]): boolean => isOn(settingAt(value, ...keys));

/** A single value counts as a list of one. */
export const itemsAt = (value: unknown, ...keys: string[]): unknown[] => [settingAt(value, ...keys) ?? []].flat();

export const textsAt = (value: unknown, ...keys: string[]): string[] =>
  itemsAt(value, ...keys).flatMap((item) => textAt(item) ?? []);

/** Merges trees at every depth, with keys in lower case. Any other value of `over` replaces that of `base`. */
export function mergeTrees(base: SettingsTree, over: SettingsTree): SettingsTree {
  const merged = new Map(Object.entries(base));
  for (const [name, value] of Object.entries(over)) {
    const key = name.toLowerCase();
    merged.set(key, value === treeOf(value) ? mergeTrees(treeOf(merged.get(key)), treeOf(value)) : value);
  }
  return Object.fromEntries(merged);
}
