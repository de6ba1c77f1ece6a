import { CID } from 'multiformats/cid';
import type { DiagnosticLists } from './diagnostics.ts';
import type { Reader } from './reader.ts';

/** A result, with all else that working it out gave. */
interface Memoized<T> {
  value: T;
  diagnostics?: DiagnosticLists;
  /** What it took of an allowance. */
  cost?: number;
}

/** True if a file that was missing has turned up locally, or it is time to ask the network for it again. */
function mayBeBack({ context }: Reader, cid: string): boolean {
  const { misses, blocks, scope = '' } = context;
  return misses.retryAt(scope + cid) <= Date.now() || blocks.hasLocally(CID.parse(cid));
}

type Work<T> = (reader: Reader) => Promise<T>;

/** A stored result, if it still holds. Its diagnostics and its cost count again. */
function revive<T>(reader: Reader, stored: Memoized<T> | undefined): { value: T } | undefined {
  if (!stored) return undefined;
  const { diagnostics, cost = 0 } = stored;
  if (diagnostics?.missing.some((cid) => mayBeBack(reader, cid))) return undefined;

  // It costs what it did the first time, so that a rebuild stops where a cold build does.
  if (reader.allowance && !reader.allowance.covers(cost)) return undefined;
  reader.allowance?.spend(cost);
  if (diagnostics) reader.diagnostics.add(diagnostics);
  return stored;
}

/** Does `work`, and stores its result unless an unavailable item or an overdraft may have cut it short. */
async function workOut<T>(reader: Reader, work: Work<T>, store: (result: Memoized<T>) => void): Promise<T> {
  const diagnostics = reader.diagnostics.child();
  const allowance = reader.allowance?.child();
  const value = await work(reader.with({ allowance }, diagnostics)).finally(() => reader.diagnostics.add(diagnostics));
  if (allowance?.isOverdrawn || diagnostics.unavailable.length > 0) return value;

  const stored: Memoized<T> = { value };
  if (!diagnostics.isEmpty) stored.diagnostics = diagnostics;
  if (allowance) stored.cost = allowance.spent;
  store(stored);
  return value;
}

/** Does `work` once across builds. */
export async function memoize<T>(reader: Reader, key: string, work: Work<T>): Promise<T> {
  const { memo, scope = '' } = reader.context;
  const known = revive(reader, memo.get<Memoized<T>>(scope + key));
  return known ? known.value : workOut(reader, work, (result) => memo.set(scope + key, result));
}

export interface MemoizedList<T> {
  /** For each key, its result if one is stored and still holds. */
  remembered: ({ value: T } | undefined)[];
  /** Works out one of the others. */
  fill(index: number, work: Work<T>): Promise<T>;
}

/** As `memoize` for each of `keys`, which are many and mostly the same from one build to the next. */
export function memoizeList<T>(reader: Reader, name: string, keys: string[]): MemoizedList<T> {
  const { memo, scope = '' } = reader.context;
  const list = memo.list<Memoized<T>>(scope + name, keys);
  return {
    remembered: keys.map((_key, index) => revive(reader, list.get(index))),
    fill: (index, work) => workOut(reader, work, (result) => list.set(index, result)),
  };
}
