import fs from 'node:fs';
import { CID } from 'multiformats/cid';
import { describe, expect, test, vi } from 'vitest';
import { freePort, gatewayOver } from '../../scripts/rig/servers.ts';
import { build } from '../../src/index.ts';
import { writeCar } from '../../src/lib/ipfs/car-writer.ts';
import { keyOf } from '../../src/lib/ipfs/cid.ts';
import { encodeMessage } from '../../src/lib/ipfs/p2p/bitswap-message.ts';
import { PUBLIC_BOOTSTRAP, PUBLIC_ROUTERS } from '../../src/lib/ipfs/routing/public-defaults.ts';
import { newUser } from '../helpers/names.ts';
import { fakePeer, silentPort, startPeer } from '../helpers/peers.ts';
import { server } from '../helpers/rig.ts';
import { tools, Workspace, writeFiles } from '../helpers/workspace.ts';

// The public defaults are replaced by servers of these tests' own.
vi.mock('../../src/lib/ipfs/routing/public-defaults.ts', () => ({
  PUBLIC_ROUTERS: [],
  PUBLIC_BOOTSTRAP: [],
  PUBLIC_INDEX: '',
}));

async function sampleBlog(count = 40) {
  const space = new Workspace();
  const { archive } = space;
  const large = Buffer.concat([1, 2, 3, 4, 5, 6].map((fill) => Buffer.alloc(2 ** 20, fill)));
  const attachments = [{ type: 'application/zip', cid: await archive.file(large) }];
  const posts = [...(await space.posts(count)), await archive.post('Large', '', { attachments })];
  const root = await archive.blog({ posts, foldSize: 16 });
  const { site } = await space.build(root);
  /** Gives the node every block that `has` accepts, and announces none. */
  const give = async (kubo, has = () => true) => {
    const file = space.path(`${kubo.id}.car`);
    await writeCar(file, [CID.parse(root)], [...archive.blocks.values()].filter(has));
    await kubo.run('dag', 'import', '--pin-roots=false', file);
  };
  // Kubo's repository is given no address, and its port is closed, so that no Kubo on this machine is found.
  writeFiles(space.dir, { 'no-kubo/api': `/ip4/127.0.0.1/tcp/${await freePort()}` });
  vi.stubEnv('IPFS_PATH', space.path('no-kubo'));
  const run = (options) => build({ ...new Workspace().folders, source: root, ...options });
  return { space, archive, posts, root, site, give, run };
}

const announce = (kubo, cid) =>
  expect.poll(() => kubo.run('routing', 'provide', cid).then(() => true, String), { timeout: 30_000 }).toBe(true);
const routerGiving = (records) => server((_request, response) => response.end(JSON.stringify({ Providers: records })));
const socketOf = ({ address }) => address.replace(/\/p2p\/.*/, '');

describe.skipIf(!tools.kubo)('real Kubo peers', () => {
  test('a named peer gives the same site as the CAR, shows its progress, and says what it lacks', async () => {
    const [blog, peer] = await Promise.all([sampleBlog(), startPeer()]);
    await blog.give(peer, ({ cid }) => String(cid) !== blog.posts[3]);
    await expect(blog.run({ from: [peer.address] })).rejects.toMatchObject({
      problems: [{ cid: blog.posts[3], message: expect.stringMatching(/peer 12D3.*does not have it/) }],
    });
    await blog.give(peer);
    const details = [];
    const onProgress = ({ detail }) => details.push(detail);
    expect((await blog.run({ from: [peer.address], onProgress })).site).toBe(blog.site);
    expect(details.at(-1)).toMatch(/^1 peer connected, 5\d blocks fetched$/);

    const { code, stdout } = await new Workspace().cli(['build', blog.root, '--from', peer.address, '--json']);
    expect([code, JSON.parse(stdout).site]).toEqual([0, blog.site]);
  });

  test('in a DHT of three nodes, providers and names are found through a bootstrap peer and through a router', async () => {
    const [blog, entry] = await Promise.all([sampleBlog(), startPeer()]);
    const middle = await startPeer([entry]);
    const holder = await startPeer([middle], { Provide: { Strategy: 'roots' } });
    await blog.give(holder);
    await announce(holder, blog.root);
    const name = /Published to (\w+)/.exec(await holder.run('name', 'publish', blog.root))[1];
    for (const way of [{ bootstrap: [entry.address] }, { router: [entry.gateway] }]) {
      const phases = [];
      expect((await blog.run({ ...way, onProgress: ({ phase }) => phases.push(phase) })).site).toBe(blog.site);
      expect(phases).toContain('Finding providers');
      expect((await blog.run({ ...way, source: name })).site).toBe(blog.site);
    }
    expect((await blog.run({ from: [holder.address], source: name })).site).toBe(blog.site);
    await expect(
      blog.run({ bootstrap: [entry.address], source: await new Workspace().archive.post('None') }),
    ).rejects.toThrow(/the DHT: it knows no provider/);
  });

  test('an archive split between two peers is whole, and the router is asked only on a miss', async () => {
    const [blog, first, second] = await Promise.all([sampleBlog(), startPeer(), startPeer()]);
    const elsewhere = new Set(blog.posts.slice(5, 35));
    await blog.give(first, ({ cid }) => !elsewhere.has(String(cid)));
    await blog.give(second, ({ cid }) => elsewhere.has(String(cid)));
    expect((await blog.run({ from: [first.address, second.address] })).site).toBe(blog.site);

    // The second provider comes without addresses, as records from the DHT often do.
    const router = await server(({ url }, response) => {
      const record = url.includes(blog.root) ? { ID: first.id, Addrs: [socketOf(first)] } : { ID: second.id };
      const peers = { Peers: [{ ID: second.id, Addrs: [socketOf(second)] }] };
      response.end(JSON.stringify(url.includes('/peers/') ? peers : { Providers: [record] }));
    });
    expect((await blog.run({ router: [router.url] })).site).toBe(blog.site);
    const asked = router.requests.flatMap((url) => /providers\/(\w+)/.exec(url)?.[1] ?? []);
    expect(asked.filter((cid) => !elsewhere.has(cid))).toEqual([blog.root]);
    expect(asked.length).toBeLessThan(elsewhere.size / 2);
  });

  test('when a peer dies midway another takes over, and with no other the output is untouched', async () => {
    const [blog, first, second] = await Promise.all([sampleBlog(300), startPeer(), startPeer()]);
    await Promise.all([blog.give(first), blog.give(second)]);
    const killing =
      (peer) =>
      ({ detail }) =>
        /\b20 blocks/.test(detail) && peer.kill();
    const from = [first.address, second.address];
    expect((await blog.run({ from, onProgress: killing(first) })).site).toBe(blog.site);
    const out = blog.space.path('never');
    await expect(blog.run({ from: [second.address], out, onProgress: killing(second) })).rejects.toThrow(
      /Nothing is listening at \/ip4|could not be fetched/,
    );
    expect(fs.existsSync(out)).toBe(false);
  });

  test.each([
    ['lies', (cid) => encodeMessage({ blocks: [{ cid, bytes: Buffer.from('{"posts":null}') }] }), /do not match/],
    ['sends no message', () => Buffer.from('not protobuf'), /no Bitswap message/],
    ['sends too much', () => Buffer.alloc(5 * 2 ** 20), /sent more than/],
    ['says nothing', () => undefined, /no complete answer/],
  ])('a fake peer that %s is named in the error, and a real one takes over', async (name, answer, reason) => {
    const [blog, good, bad] = await Promise.all([sampleBlog(5), startPeer(), fakePeer(answer)]);
    await blog.give(good);
    const timeout = name === 'says nothing' ? '1s' : '15s';
    const error = await blog.run({ from: [bad.address], timeout, retries: 0 }).catch((thrown) => thrown);
    expect(error.message).toMatch(reason);
    expect(error.message).toContain(bad.id);
    expect((await blog.run({ from: [bad.address, good.address] })).site).toBe(blog.site);
  });
});

test('a peer that repeats a block is dropped, and a want that is given up on is cancelled', async () => {
  const blog = await sampleBlog(1);
  const blockOf = (cid) => blog.archive.blocks.get(keyOf(cid));
  const repeater = await fakePeer((cid) => encodeMessage({ blocks: Array(3).fill(blockOf(cid)) }));
  await expect(blog.run({ from: [repeater.address] })).rejects.toMatchObject({
    problems: [{ message: expect.stringContaining('do not match any CID') }],
  });
  const [silent, gateway] = [await fakePeer(() => {}), await server(gatewayOver(blog.archive.blocks))];
  await blog.run({ from: [silent.address, gateway.url] });
  expect(silent.wants.filter(({ cid }) => String(cid) === blog.root).map(({ cancel }) => cancel)).toEqual([
    false,
    true,
  ]);
});

test('SIGINT ends a build that waits on a peer or a handshake, long before their timeout', async () => {
  const blog = await sampleBlog(1);
  const [peer, mute] = [await fakePeer(() => {}), await silentPort()];
  const muteAddress = `/ip4/127.0.0.1/tcp/${mute.port}/p2p/${(await newUser()).id}`;
  const ways = [
    [['--from', peer.address], () => peer.wants.length],
    [['--bootstrap', muteAddress], () => mute.sockets.length],
  ];
  for (const [flags, contacts] of ways) {
    const { child, done } = new Workspace().start(['build', blog.root, '--timeout', '1h', ...flags]);
    await expect.poll(contacts, { timeout: 60_000 }).toBeGreaterThan(0);
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining('Stopped.') });
  }
});

test('a router at a private address may name an HTTP gateway there', async () => {
  const blog = await sampleBlog(3);
  const gateway = await server(gatewayOver(blog.archive.blocks));
  const record = {
    ID: (await newUser()).id,
    Addrs: [`/ip4/127.0.0.1/tcp/${new URL(gateway.url).port}/http`],
    Protocols: ['transport-ipfs-gateway-http'],
  };
  const router = await server((_request, response) =>
    response.writeHead(200, { 'content-type': 'application/x-ndjson' }).end(`{"ID":7}\n${JSON.stringify(record)}\n`),
  );
  expect((await blog.run({ router: [router.url] })).site).toBe(blog.site);
  expect(router.requests).toHaveLength(1);
});

describe('the public defaults', () => {
  async function withDefaults() {
    const [blog, bait, { id }] = await Promise.all([sampleBlog(1), silentPort(), newUser()]);
    const hosts = ['/ip4/127.0.0.1', '/ip6/::ffff:127.0.0.1', '/dns4/localhost'];
    const Addrs = hosts.flatMap((host) => [`${host}/tcp/${bait.port}`, `${host}/tcp/${bait.port}/http`]);
    const router = await routerGiving([{ ID: id, Addrs }]);
    PUBLIC_ROUTERS.splice(0, Number.POSITIVE_INFINITY, router.url);
    PUBLIC_BOOTSTRAP.length = 0;
    const notices = [];
    const run = (options) =>
      blog.run({ timeout: '1s', retries: 0, onNotice: (line) => notices.push(line), ...options });
    return { blog, bait, router, notices, run };
  }

  test('are announced in one line, and cannot lead to a private address', async () => {
    const { bait, router, notices, run } = await withDefaults();
    await expect(run({})).rejects.toMatchObject({ remedy: expect.stringContaining('--from') });
    expect(notices).toEqual([expect.stringContaining('public IPFS network')]);
    expect([router.requests.length, bait.sockets.length]).toEqual([1, 0]);
    // The same router, named by the user, does lead there.
    await expect(run({ router: [router.url] })).rejects.toThrow(/unavailable/);
    expect(bait.sockets.length).toBeGreaterThan(0);
  });

  test('are left alone for a file, a warm cache, a named source, a local Kubo and --offline', async () => {
    const { blog, router, notices, run } = await withDefaults();
    const other = await routerGiving([]);
    await run({ source: blog.space.path('0.car') });
    await run({ cache: blog.space.folders.cache });
    await expect(run({ offline: true, from: [other.url] })).rejects.toMatchObject({
      remedy: expect.stringContaining('Without --offline'),
    });
    expect(other.requests).toEqual([]);
    for (const named of [{ from: [other.url] }, { router: [other.url] }, { kubo: other.url }])
      await expect(run(named)).rejects.toThrow(/unavailable/);
    writeFiles(blog.space.dir, { 'no-kubo/api': `/ip4/127.0.0.1/tcp/${new URL(other.url).port}` });
    await expect(run({})).rejects.toThrow(/Kubo at/);
    expect([notices, router.requests]).toEqual([[], []]);
  });
});

test.each([
  [['--from', '/ip4/127.0.0.1/udp/1/quic-v1/p2p/QmNnooDu7bfjPFoTZYxMNLWUQJyrVwtbZg5gBMjTezGAJN'], /not a TCP address/],
  [['--bootstrap', '/ip4/127.0.0.1/tcp/1'], /does not end in \/p2p\//],
])('%j is refused with an example', async (flags, message) => {
  const { code, stderr } = await new Workspace().cli(['build', 'bafkqaaa', ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
