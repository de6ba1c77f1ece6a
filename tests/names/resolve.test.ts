import dgram from 'node:dgram';
import dns from 'node:dns/promises';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { base36 } from 'multiformats/bases/base36';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { build } from '../../src/index.ts';
import { verifyRecord } from '../../src/lib/names/ipns.ts';
import { nameServer, newUser } from '../helpers/names.ts';
import { server, startKubo } from '../helpers/rig.ts';
import { SHARED, tools, Workspace } from '../helpers/workspace.ts';

async function editions() {
  const space = new Workspace();
  const user = await newUser();
  const posts = await space.posts(3);
  const roots = await Promise.all(
    [1, 2, 3].map((edition) => space.archive.blog({ posts: posts.slice(0, edition), uuid: user.id, edition })),
  );
  const car = await space.car(roots[0]);
  const run = (source, { from = [], ...options } = {}) =>
    build({ ...space.folders, source, from: [car, ...from], ...options });
  return { space, user, roots, run };
}

const recordServer = (served) => server((_request, response) => response.end(served.record));

describe('a name server', () => {
  test('resolves an id by either route, and an @name', async () => {
    const { user, roots, run } = await editions();
    for (const [index, route] of ['/api/user/get', '/api/name/resolve'].entries()) {
      expect(
        (await run(user.id, { nameServer: (await nameServer({ [user.id]: roots[index] }, route)).url })).root,
      ).toBe(roots[index]);
    }
    const { url } = await nameServer({ 艾达: roots[2] });
    expect((await run('@艾达', { nameServer: url })).root).toBe(roots[2]);
    await expect(run('@nobody', { nameServer: url })).rejects.toThrow(/knows no such user/);
  });

  test("cannot pass off someone else's root", async () => {
    const { roots, run } = await editions();
    const { id } = await newUser();
    await expect(run(id, { nameServer: (await nameServer({ [id]: roots[0] })).url })).rejects.toThrow(
      /but that is the root of/,
    );
  });

  test('cannot move a site back, even after the cache is lost; naming the CID can', async () => {
    const { space, user, roots, run } = await editions();
    const answers = { [user.id]: roots[2] };
    const options = { nameServer: (await nameServer(answers)).url };
    await run(user.id, options);
    answers[user.id] = roots[1];
    fs.rmSync(space.folders.cache, { recursive: true });
    expect(await run(user.id, options)).toMatchObject({
      root: roots[2],
      warnings: [expect.stringContaining('edition 3 stays')],
    });
    expect((await run(roots[0])).root).toBe(roots[0]);
    expect((await run(user.id, options)).root).toBe(roots[1]);
  });

  test('a damaged or later state file is an error, not a fresh start', async () => {
    const { space, roots, run } = await editions();
    await run(roots[0]);
    const file = space.path('state', fs.readdirSync(space.folders.state)[0]);
    for (const [text, message] of [
      ['{"format":1,', /is damaged/],
      ['{"format":2}', /later pinpress/],
    ]) {
      fs.writeFileSync(file, text);
      await expect(run(roots[1])).rejects.toThrow(message);
    }
  });
});

describe('an IPNS name', () => {
  test('resolves in any spelling, from a gateway or a router', async () => {
    const { user, roots, run } = await editions();
    const source = await recordServer({ record: await user.sign(`/ipfs/${roots[1]}`, 1) });
    const k51 = user.cid.toString(base36);
    for (const name of [
      user.id,
      k51,
      user.cid.toString(),
      `ipns://${k51}`,
      `/ipns/${user.id}/`,
      `https://${k51}.ipns.gateway.example/`,
    ]) {
      expect((await run(name, { from: [source.url] })).root).toBe(roots[1]);
    }
    expect((await run(k51, { router: [source.url] })).root).toBe(roots[1]);
    expect([...new Set(source.requests)]).toEqual([`/ipns/${k51}?format=ipns-record`, `/routing/v1/ipns/${k51}`]);
  });

  test('takes the highest sequence of all sources, and never goes back to a lower one', async () => {
    const { space, user, run } = await editions();
    const roots = [
      await space.archive.blog({ profile: { nickname: 'Old' } }),
      await space.archive.blog({ profile: { nickname: 'New' } }),
    ];
    const [stale, fresh] = await Promise.all(
      roots.map(async (root, index) => recordServer({ record: await user.sign(`/ipfs/${root}`, 9 + index) })),
    );
    const from = [await space.car(roots[0])];
    expect((await run(user.id, { from, router: [stale.url, fresh.url] })).root).toBe(roots[1]);
    expect(await run(user.id, { from, router: [stale.url] })).toMatchObject({
      root: roots[1],
      warnings: [expect.stringContaining('sequence 9, after 10')],
    });
  });

  test('is refused when its record is forged, expired or circular', async () => {
    const { user, roots, run } = await editions();
    const served = {};
    const router = [(await recordServer(served)).url];
    for (const [record, message] of [
      [await (await newUser()).sign(`/ipfs/${roots[0]}`, 1), /signature/],
      [await user.sign(`/ipfs/${roots[0]}`, 1, -1000), /expired/],
      [await user.sign(`/ipns/${user.id}`, 1), /more than 32 times/],
      [Buffer.alloc(20_000), /sent more than/],
    ]) {
      served.record = record;
      await expect(run(user.id, { router })).rejects.toThrow(message);
    }
  });

  test.skipIf(!tools.kubo)("resolves through real Kubo's RPC and gateway, and so does a domain", async () => {
    const { roots, run } = await editions();
    const kubo = await startKubo({}, undefined, { IPFS_NS_MAP: `blog.example.com:/ipfs/${roots[2]}` });
    const name = await kubo.run('key', 'gen', 'owner');
    await kubo.run('name', 'publish', '--allow-offline', '--resolve=false', '--key=owner', `/ipfs/${roots[1]}`);
    for (const address of [`${kubo.api}/api/v0`, kubo.gateway])
      expect((await run(name, { from: [address] })).root).toBe(roots[1]);
    expect((await run('blog.example.com', { from: [`${kubo.api}/api/v0`] })).root).toBe(roots[2]);
  });
});

test('a DNSLink domain resolves through a DNS server, and two records are refused', async () => {
  const { roots, run } = await editions();
  let texts = ['v=spf1', 'dnslink=nonsense!', `dnslink=/ipfs/${roots[1]}`];
  const socket = dgram.createSocket('udp4').on('message', (query, { port, address }) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const answers = texts.map((text) =>
      Buffer.concat([
        Buffer.from([0xc0, 12, 0, 16, 0, 1, 0, 0, 0, 0, 0, text.length + 1, text.length]),
        Buffer.from(text),
      ]),
    );
    if (question.includes('_dnslink'))
      socket.send(
        Buffer.concat([
          query.subarray(0, 2),
          Buffer.from([0x81, 0x80, 0, 1, 0, texts.length, 0, 0, 0, 0]),
          question,
          ...answers,
        ]),
        port,
        address,
      );
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const servers = vi.spyOn(dns, 'getServers').mockReturnValue([`127.0.0.1:${socket.address().port}`]);
  onTestFinished(() => servers.mockRestore() ?? socket.close());
  expect((await run('blog.example.com')).root).toBe(roots[1]);
  texts = roots.map((root) => `dnslink=/ipfs/${root}`);
  await expect(run('ipns://blog.example.com')).rejects.toThrow(/more than one dnslink/);
});

describe.skipIf(!fs.existsSync(SHARED))('published IPNS records', () => {
  const recordsIn = (folder) =>
    fs
      .readdirSync(path.join(SHARED, folder), { recursive: true })
      .filter((file) => file.endsWith('.ipns-record'))
      .map((file) => ({
        name: path.basename(file, '.ipns-record'),
        bytes: fs.readFileSync(path.join(SHARED, folder, file)),
      }));

  test('of the gateway conformance suite are valid or not as it says', async () => {
    const results = await Promise.all(
      recordsIn('ipfs-fixtures').map(async ({ name, bytes }) => [
        name.split('_')[1] ?? name.slice(0, 4),
        await verifyRecord(name.split('_')[0], bytes).then(
          ({ value }) => value.slice(6, 20),
          () => 'invalid',
        ),
      ]),
    );
    expect(Object.fromEntries(results)).toEqual({
      v2: 'bafkqadtwgiww6',
      'v1-v2': 'bafkqaddwgevxm',
      'v1-v2-broken-signature-v1': 'bafkqahtwgevxm',
      'v1-v2-broken-signature-v2': 'invalid',
      'v1-v2-broken-v1-value': 'invalid',
      v1: 'invalid',
      '12D3': 'bafkreicysg23k',
      QmVu: 'bafkreicysg23k',
    });
  });

  test('of People Post users lead to their own archives', async () => {
    const records = recordsIn('archives');
    expect(records).toHaveLength(3);
    for (const { name, bytes } of records) {
      const space = new Workspace();
      await build({
        ...space.folders,
        source: name,
        from: [path.join(SHARED, 'archives', 'app-small.car')],
        router: [(await recordServer({ record: bytes })).url],
      });
      expect(space.read('about/index.html')).toContain(name);
    }
  });
});
