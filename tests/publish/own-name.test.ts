import fs from 'node:fs';
import { generateKeyPair } from '@libp2p/crypto/keys';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { proxyTo } from '../../scripts/rig/servers.ts';
import { publish, verify, watch } from '../../src/index.ts';
import { recordOverHttp } from '../../src/lib/names/ipns.ts';
import { ensContentHash } from '../../src/lib/publish/names/ens.ts';
import { encodeKey } from '../../src/lib/publish/names/ipns/key-formats.ts';
import { idOf } from '../../src/lib/publish/names/ipns/key-store.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { startPeer } from '../helpers/peers.ts';
import { pinsOf, server, startKubo } from '../helpers/rig.ts';
import { BIN, start, tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const nameIn = ({ targets }) => targets.find(({ kind }) => kind === 'ipns').name;
const resolve = (kubo, name) => kubo.run('name', 'resolve', '--nocache', name);
const recordOn = (kubo, name) => recordOverHttp(name, `${kubo.gateway}/routing/v1/ipns/${name}`);
const notesIn = (space, text) => writeFiles(space.path('notes'), { 'a.md': `---\ndate: 2024-01-01\n---\n# ${text}` });

/** Two Kubos that make up a DHT. `host` also stands for the provider and the router. */
async function startNetwork() {
  const host = await startPeer();
  const reader = await startPeer([host]);
  return { host, reader, to: { upload: [`${host.api}/api/v0`], router: [host.gateway], ipns: 'blog' } };
}

async function keyInEnvironment() {
  const key = await generateKeyPair('Ed25519');
  const secret = Buffer.from(encodeKey(key, 'base64')).toString().trim();
  vi.stubEnv('PINPRESS_IPNS_KEY', secret);
  onTestFinished(() => vi.unstubAllEnvs());
  return { name: idOf(key), secret };
}

test('a key that is given in the place of its name is refused before any work, and not repeated', async () => {
  const space = new Workspace();
  const { secret } = await keyInEnvironment();
  const { url, requests } = await server((_request, response) => response.end());
  const run = await space.cli(['publish', await space.car({}), '--upload', url, '--router', url, '--ipns', secret]);
  expect([run.code, requests]).toEqual([2, []]);
  expect(run.stderr).toContain('PINPRESS_IPNS_KEY');
  expect(run.stdout + run.stderr).not.toContain(secret);
});

describe.skipIf(!tools.kubo)('--ipns without --kubo', () => {
  test('a first publish makes a key, says what to do next, and leaks nothing', async () => {
    const { host, reader, to } = await startNetwork();
    const space = new Workspace();
    const token = 'sample-upload-token';
    const targets = ['--upload', ...to.upload, '--router', host.gateway, '--ipns', 'blog', '--car', 'site.car'];
    const run = (command, ...flags) =>
      space.cli([command, notesIn(space, 'One'), ...targets, '--with-source', ...flags], {
        PINPRESS_UPLOAD_TOKEN: token,
      });
    const first = await run('publish');
    expect(first).toMatchObject({ code: 0, stderr: expect.stringContaining('pinpress key export blog') });
    const keyFile = space.path('state', 'keys', 'blog.json');
    const { id, key } = JSON.parse(fs.readFileSync(keyFile, 'utf8'));
    expect(fs.statSync(keyFile).mode & 0o777).toBe(0o600);
    for (const words of [`https://${id}.ipns.`, `"dnslink=/ipns/${id}"`, ensContentHash('ipns', id), '48 hours'])
      expect(first.stdout).toContain(words);

    const second = await run('watch', '--once', '--json', '--status', 'status.json');
    const { site } = JSON.parse(second.stdout);
    expect(second.stderr).not.toContain('key export');
    expect(await resolve(reader, id)).toBe(`/ipfs/${site}`);
    const written = listFiles(space.dir).filter((file) => space.path(file) !== keyFile);
    const seed = Buffer.from(key, 'base64').subarray(4, 36);
    const everything = Buffer.concat([
      Buffer.from(JSON.stringify([first, second])),
      ...written.map((file) => fs.readFileSync(space.path(file))),
    ]);
    expect([token, key, seed].filter((secret) => everything.includes(secret))).toEqual([]);

    // A stranger has the name, and a node of their own.
    const inEmptyFolder = { cwd: tempDir(), env: { IPFS_PATH: reader.repo } };
    const checked = await start(process.execPath, [BIN, 'verify', id, '--json', '--cache', 'cache'], inEmptyFolder)
      .done;
    expect(JSON.parse(checked.stdout)).toMatchObject({ verified: true, site });
    const fresh = () => ({ cache: new Workspace().folders.cache, state: space.folders.state });
    for (const given of [
      { site: id, from: [host.address] },
      { site: space.out, kubo: host.api },
      { site: space.out, from: [space.path('notes')] },
    ])
      expect(await verify({ ...fresh(), ...given })).toMatchObject({ verified: true, site });
  });

  test('over the DHT, a machine with nothing but the key carries on the sequence and replaces the pin', async () => {
    const { host, reader, to } = await startNetwork();
    const { name } = await keyInEnvironment();
    const sequences = [];
    for (const text of ['One', 'Two']) {
      const space = new Workspace();
      const source = notesIn(space, text);
      const report = await publish({ ...space.folders, ...to, router: [], bootstrap: [host.address], source, keep: 0 });
      expect([nameIn(report), report.warnings]).toEqual([name, []]);
      expect(await resolve(reader, name)).toBe(`/ipfs/${report.site}`);
      expect(Object.keys(await pinsOf(host))).toEqual([report.site]);
      expect(fs.existsSync(space.path('state', 'keys'))).toBe(false);
      sequences.push(BigInt((await recordOn(host, name)).sequence));
    }
    expect(sequences[1]).toBe(sequences[0] + 1n);
  });

  test('the name and its pin stay if the pin fails, the record is not taken, or the key is gone', async () => {
    const { host, reader, to } = await startNetwork();
    const { name, secret } = await keyInEnvironment();
    const space = new Workspace();
    const run = (text, more) => publish({ ...space.folders, ...to, source: notesIn(space, text), keep: 0, ...more });
    const { site } = await run('One');

    const refusing = await server((_request, response) => response.writeHead(403).end());
    await expect(run('Two', { upload: [`${refusing.url}/api/v0`] })).rejects.toThrow('left where it was');
    const deaf = await server((request, response) =>
      request.method === 'PUT' ? response.end() : proxyTo(host.gateway)(request, response),
    );
    await expect(run('Two', { router: [deaf.url] })).rejects.toThrow(`reads back as /ipfs/${site}`);
    await keyInEnvironment();
    await expect(run('Two')).rejects.toThrow(`was published as ${name}`);
    vi.stubEnv('PINPRESS_IPNS_KEY', '');
    await expect(run('Two')).rejects.toThrow(`was published as ${name}`);
    expect(await resolve(reader, name)).toBe(`/ipfs/${site}`);
    expect(await pinsOf(host)).toHaveProperty(site);

    vi.stubEnv('PINPRESS_IPNS_KEY', secret);
    const mended = await run('Two');
    expect(await resolve(reader, name)).toBe(`/ipfs/${mended.site}`);
    expect(Object.keys(await pinsOf(host))).toEqual([mended.site]);
  });

  test('a record that gets 200 though it is stale is followed by a newer one', async () => {
    const { host, reader, to } = await startNetwork();
    const { name } = await keyInEnvironment();
    const [here, elsewhere] = [new Workspace(), new Workspace()];
    const run = (space, text, more) => publish({ ...space.folders, ...to, source: notesIn(space, text), ...more });
    await run(here, 'One');
    await run(elsewhere, 'Two');
    await run(elsewhere, 'Three');
    let puts = 0;
    // Knows of no record until it is sent one, so that the first is signed with too low a sequence.
    const forgetful = await server((request, response) => {
      if (request.method === 'PUT') puts++;
      return puts > 0 ? proxyTo(host.gateway)(request, response) : response.writeHead(404).end();
    });
    const { site } = await run(here, 'Four', { router: [forgetful.url] });
    expect([puts, await resolve(reader, name)]).toEqual([2, `/ipfs/${site}`]);
  });

  test('watch asks nobody until the record is due, and then renews it even while the source fails', async () => {
    const { host, to } = await startNetwork();
    const { name } = await keyInEnvironment();
    const router = await server(proxyTo(host.gateway));
    const space = new Workspace();
    const options = { ...space.folders, ...to, router: [router.url], source: await space.car({}), once: true };
    await watch(options);
    const before = await recordOn(host, name);
    router.requests.length = 0;
    await watch(options);
    expect(router.requests).toEqual([]);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 13 * 3_600_000 });
    onTestFinished(() => vi.useRealTimers());
    fs.writeFileSync(options.source, 'damaged');
    await expect(watch(options)).rejects.toThrow(/not a CAR/);
    const after = await recordOn(host, name);
    expect(after.value).toBe(before.value);
    expect(after.expires - before.expires).toBeGreaterThan(12 * 3_600_000);
  });
});

test.skipIf(!tools.kubo)('--ipns works on a Kubo that delegates its routing', async () => {
  const { host, reader } = await startNetwork();
  const routers = [`${host.gateway}/routing/v1/ipns`];
  const config = { Routing: { Type: 'delegated', DelegatedRouters: routers }, Ipns: { DelegatedPublishers: routers } };
  const kubo = await startKubo({ ...config, Provide: { Enabled: false } }, []);
  const space = new Workspace();
  for (const text of ['One', 'Two']) {
    const report = await publish({ ...space.folders, source: notesIn(space, text), kubo: kubo.api, ipns: 'blog' });
    expect(await resolve(reader, nameIn(report))).toBe(`/ipfs/${report.site}`);
  }
});
