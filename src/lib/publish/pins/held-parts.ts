// What a graph that we pinned is made of, so that its host need not be asked. It is in the cache, and only saves work.
import type { Dag } from '../../ipfs/dag.ts';
import type { Cache } from '../../storage/cache.ts';
import type { PinHost } from './ledger.ts';

export async function rememberParts(cache: Cache, dag: Dag): Promise<void> {
  const name = `parts:${dag.root}`;
  if (!cache.readJson(name)) cache.writeJson(name, await dag.parts());
}

/** The CIDs that `host` holds whole, as parts of the newest of our `earlier` pins that it still has. */
export async function partsHeldBy(
  host: Pick<PinHost, 'nameOfPin'>,
  cache: Cache,
  earlier: string[],
): Promise<Set<string>> {
  for (const cid of earlier) {
    const parts = cache.readJson<string[]>(`parts:${cid}`);
    if (parts && (await host.nameOfPin(cid)) !== undefined) return new Set(parts);
  }
  return new Set();
}
