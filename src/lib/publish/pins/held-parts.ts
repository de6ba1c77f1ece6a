// What a graph that we pinned is made of, so that its host need not be asked. It is in the cache, and only saves work.
import type { Dag } from '../../ipfs/dag.ts';
import type { Cache } from '../../storage/cache.ts';
import type { PinHost } from './ledger.ts';

/**
 * The CIDs that `host` holds whole, as parts of the newest of our `earlier` pins that it still has. Remembers those of
 * `dag`, which is about to be pinned, for the next time.
 */
export async function partsHeldBy(host: PinHost, cache: Cache, dag: Dag, earlier: string[]): Promise<Set<string>> {
  if (!cache.readJson(`parts:${dag.root}`)) cache.writeJson(`parts:${dag.root}`, await dag.parts());
  for (const cid of earlier) {
    const parts = cache.readJson<string[]>(`parts:${cid}`);
    if (parts && (await host.nameOfPin(cid)) !== undefined) return new Set(parts);
  }
  return new Set();
}
