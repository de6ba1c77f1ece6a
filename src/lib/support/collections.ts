/** The values of each key, in the order given. */
export function groupBy<T, Key = string>(pairs: Iterable<[key: Key, value: T]>): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const [key, value] of pairs) addToGroup(groups, key, value);
  return groups;
}

/** For lists so long that making the pairs for `groupBy` would cost more than grouping them. */
export function addToGroup<T, Key>(groups: Map<Key, T[]>, key: Key, value: T): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

export function pick<T extends object, Key extends keyof T>(from: T, keys: readonly Key[]): Pick<T, Key> {
  return Object.fromEntries(keys.map((key) => [key, from[key]])) as Pick<T, Key>;
}

/** The first item with each identity, in the order given. */
export function uniqueBy<T>(items: T[], identityOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => {
    const identity = identityOf(item);
    if (seen.has(identity)) return false;
    seen.add(identity);
    return true;
  });
}
