import * as dagPb from '@ipld/dag-pb';
import { expect, test } from 'vitest';
import { DAG_PB, makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { storedDag } from '../../src/lib/ipfs/dag.ts';
import { withSeeder } from '../../src/lib/publish/hosts/service/seeder.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import { startPeer } from '../helpers/peers.ts';
import { tempDir, tools } from '../helpers/workspace.ts';

test.skipIf(!tools.kubo)(
  'a real Kubo is served the graph, even the part it should have had, and no other block',
  async () => {
    const [changed, held, other] = ['changed', 'held', 'other'].map((text) => makeBlock(RAW, Buffer.from(text)));
    const root = makeBlock(DAG_PB, dagPb.encode({ Links: [changed, held].map(({ cid }) => ({ Hash: cid })) }));
    const get = async (wanted) => [root, changed, held, other].find(({ cid }) => cid.equals(wanted)).bytes;
    const seeding = {
      dag: storedDag(get, root.cid),
      held: new Set([held.cid.toString()]),
      cache: new Cache(tempDir()),
      mayBePrivate: true,
      timeoutMs: 20_000,
    };
    const kubo = await startPeer();
    await withSeeder(seeding, async (seeder) => {
      await seeder.connect([]);
      expect(seeder.hindrance).toMatch(/no delegate/);
      await seeder.connect([kubo.address]);
      expect(seeder.hindrance).toBeUndefined();
      await kubo.run('pin', 'add', '--timeout=30s', root.cid.toString());
      await expect(kubo.run('block', 'get', '--timeout=1s', other.cid.toString())).rejects.toThrow(/deadline/);
      expect(await kubo.run('refs', 'local')).toContain(held.cid.toString());
    });
  },
);
