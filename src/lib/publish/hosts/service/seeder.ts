import path from 'node:path';
import { CarFile } from '../../../ipfs/car-file.ts';
import { writeCar } from '../../../ipfs/car-writer.ts';
import { keyOf } from '../../../ipfs/cid.ts';
import type { Dag } from '../../../ipfs/dag.ts';
import type { FindBlock } from '../../../ipfs/p2p/bitswap-server.ts';
import type { Peer } from '../../../ipfs/p2p/peer-address.ts';
import { isOverTcp } from '../../../ipfs/p2p/peer-address.ts';
import { parsePeerId } from '../../../ipfs/peer-id.ts';
import type { Cache } from '../../../storage/cache.ts';
import { groupBy } from '../../../support/collections.ts';
import { lazily, withDeadline } from '../../../support/concurrency.ts';
import { messageOf } from '../../../support/errors.ts';
import type { Sent } from '../../pins/ledger.ts';

/** Whoever a pinning service fetches a graph from. */
export interface Seeder {
  /** Addresses at which the service can dial it. */
  origins(): Promise<string[]>;
  /** Dials the service's peers, as far as that works. Called again and again until the pin is done. */
  connect(delegates: string[]): Promise<void>;
  /** What it has served, where that is known. */
  sent?: Sent;
  /** Why the service may be getting nothing. */
  hindrance?: string | undefined;
}

export interface Seeding {
  dag: Dag;
  /** Parts that the service should have from an earlier pin. */
  held: ReadonlySet<string>;
  cache: Cache;
  /** The service is at a private address, so its peers may be too. */
  mayBePrivate: boolean;
  timeoutMs: number;
  signal: AbortSignal | undefined;
}

/** A peer can have several addresses in the list. */
function peersIn(delegates: string[], mayBePrivate: boolean): Peer[] {
  const byId = groupBy(delegates.filter(isOverTcp).map((address) => [address.split('/').at(-1) as string, address]));
  return [...byId].filter(([id]) => parsePeerId(id)).map(([id, addresses]) => ({ id, addresses, mayBePrivate }));
}

/**
 * The graph's blocks by CID, from CAR files in `dir`, which hold nothing else. What the service should have already is
 * written only if it asks for some of that after all.
 */
function blockFinder({ dag, held, signal }: Seeding, dir: string, opened: CarFile[]): FindBlock {
  const spool = async (name: string, hasWhole?: (cid: string) => boolean): Promise<void> => {
    await writeCar(path.join(dir, name), [dag.root], dag.blocks(hasWhole), signal);
    opened.push(await CarFile.open(path.join(dir, name)));
  };
  const spoolChanges = lazily(() => spool('changes.car', (cid) => held.has(cid)));
  const spoolAll = lazily(() => spool('all.car'));
  return async (cid) => {
    await (held.has(cid.toString()) ? spoolAll() : spoolChanges());
    const [copy] = opened.find((car) => car.has(keyOf(cid)))?.copies(keyOf(cid), Number.POSITIVE_INFINITY) ?? [];
    return copy instanceof Uint8Array ? copy : undefined;
  };
}

/** Serves one graph over Bitswap, from this process, for as long as `work` takes. */
export function withSeeder<T>(seeding: Seeding, work: (seeder: Seeder) => Promise<T>): Promise<T> {
  const { dag, cache, mayBePrivate, timeoutMs, signal } = seeding;
  return cache.scratch(async (dir) => {
    const opened: CarFile[] = [];
    const find = blockFinder(seeding, dir, opened);
    // Before anyone waits on it, and so that a file which has changed fails the publish with its name.
    await find(dag.root);
    const server = await (await import('../../../ipfs/p2p/bitswap-server.ts')).BitswapServer.start(find);
    const seeder: Seeder = {
      sent: server.sent,
      origins: async () => [],
      async connect(delegates) {
        const offer = (peer: Peer): Promise<void> =>
          withDeadline(timeoutMs, [signal], (limited) => server.offer(peer, dag.root, limited));
        const offers = peersIn(delegates, mayBePrivate).map(offer);
        seeder.hindrance = await Promise.any(offers).then(
          () => undefined,
          ({ errors: [first] }: AggregateError) =>
            first
              ? `none of its delegates could be dialled (${messageOf(first)})`
              : 'it names no delegate with a TCP address',
        );
      },
    };
    try {
      return await work(seeder);
    } finally {
      await server.stop();
      for (const car of opened.splice(0)) car.close();
    }
  });
}
