import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { proxyTo } from '../../scripts/rig/servers.ts';
import { publish, verify } from '../../src/index.ts';
import { pinsOf, server, startKubo, useChromium } from '../helpers/rig.ts';
import { tools, Workspace } from '../helpers/workspace.ts';

const newPage = useChromium();

async function rig(config) {
  const kubo = await startKubo(config);
  const space = new Workspace();
  const posts = await space.posts(40);
  const version = (count) => space.car({ posts: posts.slice(0, count), uuid: 'owner' });
  const run = async (count, options = {}) =>
    publish({ ...space.folders, source: await version(count), kubo: kubo.api, ...options });
  const named = async () =>
    (
      await kubo.run('name', 'resolve', '--nocache', (await kubo.run('key', 'ls', '-l')).match(/(\w+)\s+blog/)[1])
    ).replace('/ipfs/', '');
  return { kubo, space, posts, version, run, named };
}

describe.skipIf(!tools.kubo)('publishing to real Kubo', () => {
  test.skipIf(!tools.chromium)(
    'a reader finds the site by name on both kinds of gateway, after a new post and garbage collection',
    async () => {
      const { kubo, space, posts, run } = await rig();
      const first = await run(20, { ipns: 'blog', withSource: true });
      const second = await run(21, { ipns: 'blog', withSource: true });
      const [pinned, { name }] = second.targets;
      expect(pinned.unpinned).toEqual([first.site, first.backup]);
      expect(pinned.sent.blocks).toBeLessThan(first.targets[0].sent.blocks / 2);
      await kubo.run('repo', 'gc');
      expect(await pinsOf(kubo)).toEqual({ [second.site]: 'pinpress-owner', [second.backup]: 'pinpress-owner-source' });
      const check = await verify({ site: `ipns://${name}`, from: [`${kubo.api}/api/v0`], cache: space.path('empty') });
      expect(check).toMatchObject({ verified: true, site: second.site });

      const { port } = new URL(kubo.gateway);
      for (const home of [
        `${kubo.gateway}/ipfs/${second.site}/`,
        `${kubo.gateway}/ipns/${name}/`,
        `http://${name}.ipns.localhost:${port}/`,
      ]) {
        const page = await newPage();
        await page.goto(home);
        await page.click('text=Post 20');
        await page.click('a[rel=prev]');
        await page.click('header >> text=Archive');
        await page.click('#_search');
        await page.fill('#_query', 'post17');
        await page.click('#_results a');
        await page.waitForURL(/posts/);
        expect(await page.getAttribute('.h-entry', 'data-cid')).toBe(posts[17]);
        expect(page.url().startsWith(home)).toBe(true);
        expect(page.faults).toEqual([]);
      }
      const page = await newPage();
      expect((await page.goto(`http://${name}.ipns.localhost:${port}/no/such/page`)).status()).toBe(404);
      expect(await page.textContent('h1')).toBe('Page not found');
    },
  );

  test('an unchanged site changes nothing, and neither does a dry run', async () => {
    const { kubo, space, run } = await rig();
    const spy = await server(proxyTo(kubo.api));
    const options = { kubo: spy.url, ipns: 'blog', car: space.path('site.car') };
    const first = await run(2, options);
    const { mtimeMs } = fs.statSync(options.car);
    spy.requests.length = 0;
    expect((await run(2, options)).targets.map(({ status }) => status)).toEqual([
      'unchanged',
      'unchanged',
      'unchanged',
    ]);
    expect((await run(3, { ...options, dryRun: true })).targets).toMatchObject([
      { status: 'planned' },
      { status: 'planned', unpinned: [first.site] },
      { status: 'planned' },
    ]);
    expect(spy.requests.filter((url) => !/\/(id|pin\/ls|key\/list|name\/resolve)\b/.test(url))).toEqual([]);
    expect(fs.statSync(options.car).mtimeMs).toBe(mtimeMs);
    expect(space.files(/^posts/)).toHaveLength(2);
  });

  test('one more post has Kubo walk neither site, and is whole after garbage collection', async () => {
    const { kubo, space, run } = await rig();
    const spy = await server(proxyTo(kubo.api));
    await run(20);
    const { site } = await run(21, { kubo: spy.url });
    expect(spy.requests.filter((url) => /\/(refs|pin\/add)\b/.test(url))).toEqual([]);
    await kubo.run('repo', 'gc');
    expect(await pinsOf(kubo)).toEqual({ [site]: 'pinpress-owner' });
    await kubo.run('get', site, '--output', space.path('fetched'));
    expect(await kubo.run('add', '-rQ', '--cid-version=1', '--only-hash', space.path('fetched'))).toBe(site);
  });

  test('--keep holds older pins, and the state outlives the cache', async () => {
    const { kubo, space, run } = await rig();
    const sites = [];
    for (const count of [1, 2, 3]) {
      sites.push((await run(count, { keep: 1 })).site);
      fs.rmSync(space.folders.cache, { recursive: true });
    }
    expect(Object.keys(await pinsOf(kubo)).sort()).toEqual(sites.slice(1).sort());
  });

  test('pins that others made, renamed or still point a name at are never touched', async () => {
    const { kubo, space, posts, run } = await rig();
    const theirs = (await space.build({ posts: posts.slice(0, 1), uuid: 'owner' })).site;
    await kubo.run('add', '-rQ', '--pin-name=theirs', space.out);
    await run(1);
    const renamed = (await run(2)).site;
    await kubo.run('pin', 'add', '--name=mine now', renamed);
    const named = (await run(3, { ipns: 'blog' })).site;
    const otherBlog = (await run(4, { pinName: 'other' })).site;
    await run(4);
    const current = (await run(5)).site;
    expect(await pinsOf(kubo)).toEqual({
      [theirs]: 'theirs',
      [renamed]: 'mine now',
      [named]: 'pinpress-owner',
      [otherBlog]: 'other',
      [current]: 'pinpress-owner',
    });
  });

  test('API authorisation works, and the token is never shown', async () => {
    const { kubo, space, version } = await rig({
      API: { Authorizations: { blog: { AuthSecret: 'bearer:s3cret-token', AllowedPaths: ['/api/v0'] } } },
    });
    const args = ['publish', await version(1), '--kubo', kubo.api, '--ipns', 'blog'];
    const refused = await space.cli([...args, '--json'], { PINPRESS_KUBO_AUTH: 'bearer:wr0ng-token' });
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('check PINPRESS_KUBO_AUTH') });
    await kubo.run('--api-auth', 'bearer:s3cret-token', 'config', 'Addresses.Gateway', '/ip4/127.0.0.1/tcp/9099');
    const accepted = await space.cli(args, { PINPRESS_KUBO_AUTH: 'bearer:s3cret-token' });
    expect(accepted).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/ipns:\/\/k51.*localhost:9099.*TXT "dnslink=\/ipns\/k51/s),
    });
    const stored = fs
      .readdirSync(space.folders.state)
      .map((file) => fs.readFileSync(space.path('state', file), 'utf8'));
    expect(JSON.stringify([refused, accepted, stored, space.read('pinpress.json')])).not.toMatch(/s3cret|wr0ng/);
  });

  test.each([
    [
      'an error in a trailer',
      'pin/(add|update)',
      (response) =>
        response
          .writeHead(200, { trailer: 'x-stream-error' })
          .write('{}\n', () => response.addTrailers({ 'x-stream-error': 'disk on fire' }) ?? response.end()),
      /disk on fire/,
    ],
    [
      'a PinErrorMsg',
      'dag/import',
      (response) => response.end('{"Root":{"PinErrorMsg":"disk on fire"}}\n'),
      /disk on fire/,
    ],
    ['an import that drops its blocks', 'dag/import', (response) => response.end(), /not found locally|could not find/],
    [
      'a pin that is not there afterwards',
      'pin/(add|update)',
      (response) => response.end('{"Pins":[]}\n'),
      /did not confirm/,
    ],
    ['a name that does not move', 'name/publish', (response) => response.end('{"Name":"x"}\n'), /reads back/],
  ])(
    '%s fails that target alone, keeps the old site, and is completed by the next run',
    async (_name, command, reply, message) => {
      const { kubo, space, run, named } = await rig();
      const { site } = await run(1, { ipns: 'blog' });
      const faulty = await server((request, response) =>
        request.url.match(command)
          ? request.resume().on('end', () => reply(response))
          : proxyTo(kubo.api)(request, response),
      );
      const error = await run(2, { kubo: faulty.url, ipns: 'blog', car: space.path('site.car') }).catch(
        (thrown) => thrown,
      );
      expect(error.message).toMatch(message);
      expect(error.report.targets[0]).toMatchObject({ kind: 'car', status: 'published' });
      expect(await named()).toBe(site);
      expect(await pinsOf(kubo)).toHaveProperty(site);
      const mended = await run(2, { ipns: 'blog' });
      expect([await named(), ...Object.keys(await pinsOf(kubo))]).toEqual([mended.site, mended.site]);
    },
  );

  test('killed after each call to Kubo, a publish leaves the name on a whole, pinned site', async () => {
    const { kubo, space, version, run, named } = await rig();
    await run(1, { ipns: 'blog' });
    let running;
    let remaining;
    const killer = await server((request, response) => {
      if (!request.url.includes('block/stat') && --remaining === 0)
        response.on('finish', () => running.child.kill('SIGKILL'));
      proxyTo(kubo.api)(request, response);
    });
    let step = 0;
    for (let killed = true; killed; ) {
      remaining = ++step;
      running = space.start(['publish', await version(step + 1), '--kubo', killer.url, '--ipns', 'blog']);
      killed = (await running.done).signal === 'SIGKILL';
      await kubo.run('repo', 'gc');
      const site = await named();
      expect(await pinsOf(kubo)).toHaveProperty(site);
      expect(await kubo.run('refs', '-r', site)).toContain('bafk');
      const mended = await run(step + 1, { ipns: 'blog' });
      expect(Object.keys(await pinsOf(kubo))).toEqual([mended.site]);
    }
    expect(step).toBeGreaterThan(12);
  });
});
