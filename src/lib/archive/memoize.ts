import { CID } from 'multiformats/cid';
import type { FindingLists } from './findings.ts';
import type { Reader } from './reader.ts';

/** A result, with all else that working it out gave. */
interface Memoized<T> {
  value: T;
  findings?: FindingLists;
  /** What it took of an allowance. */
  cost?: number;
}

/** True if a file that was missing has turned up locally, or it is time to ask the network for it again. */
function mayBeBack({ context }: Reader, cid: string): boolean {
  const { misses, blocks, scope = '' } = context;
  return misses.retryAt(scope + cid) <= Date.now() || blocks.hasLocally(CID.parse(cid));
}

type Work<T> = (reader: Reader) => Promise<T>;

/** The result that is stored under `key`, if it still holds. Its findings and its cost count again. */
export function recall<T>(reader: Reader, key: string): { value: T } | undefined {
  const { memo, scope = '' } = reader.context;
  const stored = memo.get<Memoized<T>>(scope + key);
  if (!stored) return undefined;
  const { findings, cost = 0 } = stored;
  if (findings?.missing.some((cid) => mayBeBack(reader, cid))) return undefined;

  // It costs what it did the first time, so that a rebuild stops where a cold build does.
  if (reader.allowance && !reader.allowance.covers(cost)) return undefined;
  reader.allowance?.spend(cost);
  if (findings) reader.findings.add(findings);
  return stored;
}

/** Does `work`, and stores its result unless an unavailable item or an overdraft may have cut it short. */
export async function workOut<T>(reader: Reader, key: string, work: Work<T>): Promise<T> {
  const findings = reader.findings.child();
  const allowance = reader.allowance?.child();
  const value = await work(reader.with({ allowance }, findings)).finally(() => reader.findings.add(findings));
  if (allowance?.isOverdrawn || findings.unavailable.length > 0) return value;

  const stored: Memoized<T> = { value };
  if (!findings.isEmpty) stored.findings = findings;
  if (allowance) stored.cost = allowance.spent;
  const { memo, scope = '' } = reader.context;
  memo.set(scope + key, stored);
  return value;
}

/** Does `work` once across builds. */
export async function memoize<T>(reader: Reader, key: string, work: Work<T>): Promise<T> {
  const known = recall<T>(reader, key);
  return known ? known.value : workOut(reader, key, work);
}
