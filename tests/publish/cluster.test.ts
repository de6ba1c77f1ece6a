import { describe, expect, test } from 'vitest';
import { freePort, proxyTo } from '../../scripts/rig/servers.ts';
import { packer, publisher, startCluster, useSecret } from '../helpers/pin-hosts.ts';
import { pinsOf, server, startKubo } from '../helpers/rig.ts';
import { tools } from '../helpers/workspace.ts';

async function rig(flags = []) {
  // Cluster leaves loopback addresses out of its delegates, but passes on any name.
  const port = await freePort();
  const Addresses = { Swarm: [`/ip4/127.0.0.1/tcp/${port}`], AppendAnnounce: [`/dns4/localhost/tcp/${port}`] };
  const theirs = await startKubo({ Addresses }, flags);
  useSecret('PINPRESS_PIN_TOKEN', 'basic:blog:pw');
  useSecret('PINPRESS_UPLOAD_TOKEN', 'basic:blog:pw');
  const pinned = async () => Object.keys(await pinsOf(theirs));
  // Cluster unpins in the background.
  const expectOnly = (cid) => expect.poll(pinned, { timeout: 60_000, interval: 200 }).toEqual([cid]);
  return { theirs, pinned, expectOnly, ...(await startCluster(theirs)) };
}

/** Publishes, publishes the same again, and then adds a post. Gives what the first and the last run sent. */
async function expectReplacement(run, { pinned, expectOnly }) {
  const first = await run(4);
  expect(await pinned()).toEqual([first.site]);
  expect((await run(4)).targets.at(-1).status).toBe('unchanged');
  const second = await run(5);
  expect(second.targets.at(-1)).toMatchObject({ status: 'published', unpinned: [first.site] });
  await expectOnly(second.site);
  return { whole: first.targets.at(-1).sent, changes: second.targets.at(-1).sent };
}

describe.skipIf(!tools.kubo || !tools.cluster)('a real IPFS Cluster', () => {
  test('fetches the site from our node by its origins, and replaces it', async () => {
    const [ours, cluster] = await Promise.all([startKubo({}, []), rig()]);
    await expectReplacement(await publisher({ kubo: ours.api, pinService: [cluster.pinService] }), cluster);
  });

  test('fetches the site from pinpress itself, and then only what changed', async () => {
    const cluster = await rig();
    const run = await publisher({ pinService: [cluster.pinService], pinTimeout: '40s' });
    const { whole, changes } = await expectReplacement(run, cluster);
    expect(changes.blocks).toBeGreaterThan(0);
    expect(changes.bytes).toBeLessThan(whole.bytes / 2);
  });

  test('takes an upload, and then only what changed', async () => {
    const cluster = await rig();
    const { whole, changes } = await expectReplacement(await publisher({ upload: [cluster.upload] }), cluster);
    expect(changes.bytes).toBeLessThan(whole.bytes / 2);
  });

  test('takes an upload in parts, is sent it all when it cannot complete one, and names a wrong token', async () => {
    const { theirs, upload, expectOnly } = await rig(['--offline']);
    let beforeAdding;
    const front = await server(async (request, response) => {
      if (request.method === 'POST') await beforeAdding?.();
      if (Number(request.headers['content-length']) > 12_000)
        request.resume().on('end', () => response.writeHead(413).end());
      else proxyTo(upload)(request, response);
    });
    const run = packer({ upload: [front.url] });
    const { backup } = await run(1);

    // The node loses the blocks that the partial upload leaves out.
    beforeAdding = async () => {
      beforeAdding = undefined;
      await theirs.run('pin', 'rm', backup);
      await theirs.run('repo', 'gc');
    };
    await expectOnly((await run(2)).backup);
    expect(front.requests.filter((url) => url.includes('no-pin'))).not.toEqual([]);

    useSecret('PINPRESS_UPLOAD_TOKEN', 'basic:blog:wr0ng');
    await expect(run(3)).rejects.toThrow(/401.*check PINPRESS_UPLOAD_TOKEN/);
  });
});
