import { pastLimit } from '../config/limits.ts';
import { mapAhead } from '../support/concurrency.ts';
import { memoize } from './memoize.ts';
import type { Reader } from './reader.ts';
import type { Ref } from './schemas.ts';

/** An item, or the place of another file of the same kind. */
export type Slot<T> = T | { branch: Ref };

export interface TreeKind<T> {
  /** For messages: "A list of posts". */
  what: string;
  depthLimit: 'foldDepth' | 'shardDepth';
  parse(json: unknown, reader: Reader, cid: string): Slot<T>[];
}

const READ_AHEAD = 32;

const isBranch = <T extends object>(slot: Slot<T>): slot is { branch: Ref } => 'branch' in slot;

/** The items of a folded list or a sharded map, in order. A file that is reached twice is read, and spliced in, once. */
export async function readTree<T extends object>(
  reader: Reader,
  root: Ref | undefined,
  kind: TreeKind<T>,
): Promise<T[]> {
  const { limits, findings } = reader;
  const maxDepth = limits[kind.depthLimit];
  const loads = new Map<string, Promise<Slot<T>[] | undefined>>();
  const spliced = new Set<string>();
  const items: T[] = [];
  let entryCount = 0;
  const hasTooManyEntries = (): boolean => entryCount > limits.items;

  const load = ({ cid, key }: Ref): Promise<Slot<T>[] | undefined> => {
    const read = (own: Reader): Promise<Slot<T>[] | undefined> =>
      own.findings.attempt(cid, kind.what, async () => kind.parse(await own.json(cid), own, cid));
    const loading = loads.get(key) ?? memoize(reader, `${kind.what}:${cid}`, read);
    loads.set(key, loading);
    return loading;
  };

  const splice = async (ref: Ref, depth: number): Promise<void> => {
    if (spliced.has(ref.key)) return;
    spliced.add(ref.key);
    const skip = (why: string): void => findings.malformed(ref.cid, `${kind.what} was skipped: ${why}`);
    if (depth > maxDepth) return skip(pastLimit('it is nested too deeply', kind.depthLimit, limits));
    const slots = hasTooManyEntries() ? [] : ((await load(ref)) ?? []);
    entryCount += slots.length;
    if (hasTooManyEntries()) return skip(pastLimit('there are too many entries', 'items', limits));

    const branches = slots.filter(isBranch).map(({ branch }) => branch);
    // Each step of this starts one more load, which `splice` later finds in `loads`.
    const prefetch = mapAhead(branches, READ_AHEAD, load);
    for (const slot of slots) {
      if (!isBranch(slot)) {
        items.push(slot);
        continue;
      }
      if (depth < maxDepth && !hasTooManyEntries()) await prefetch.next();
      await splice(slot.branch, depth + 1);
    }
  };

  if (root) await splice(root, 0);
  // Loads that were started ahead and never spliced must end before the findings are read.
  await Promise.all(loads.values());
  return items;
}
