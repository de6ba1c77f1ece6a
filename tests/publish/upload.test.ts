import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packer, providerOver, proxiedKubo, publisher } from '../helpers/pin-hosts.ts';
import { pinsOf, startKubo } from '../helpers/rig.ts';
import { tools, Workspace } from '../helpers/workspace.ts';

const ARCHIVE = 'blog-archive';

async function rig(flag = 'upload', config = {}) {
  const kubo = await startKubo(config);
  const front = await (flag === 'upload' ? providerOver(kubo) : proxiedKubo(kubo));
  const options = flag === 'upload' ? { upload: [front.api] } : { kubo: front.api };
  const space = new Workspace();
  return { kubo, front, options, space, packPost: packer(options, space) };
}

const limitedTo = (bytes) => (call) => Number(call.request.headers['content-length']) > bytes && call.refuse(413);

describe.skipIf(!tools.kubo)("--upload to a real Kubo that allows only a provider's commands", () => {
  test('sends the site and its source, then only what changed, and drops the old pins', async () => {
    const { kubo, front, options, space } = await rig();
    const run = await publisher({ ...options, withSource: true }, space);
    const first = await run(4);
    const whole = front.received();
    expect((await run(4)).targets).toMatchObject([{ kind: 'upload', status: 'unchanged' }]);
    const second = await run(5);
    expect(front.received() - whole).toBeLessThan(whole / 2);
    expect(second.targets[0].unpinned).toEqual([first.site, first.backup]);
    await kubo.run('repo', 'gc');
    expect(await pinsOf(kubo)).toEqual({ [second.site]: 'blog', [second.backup]: 'blog-source' });
    expect(await kubo.run('cat', `${second.site}/index.html`)).toContain('Post 4');
  });

  test.each([
    ['whole', Number.POSITIVE_INFINITY],
    ['split', 20_000],
  ])('a provider that cannot join one CAR to another gets all in one, after a %s attempt', async (_name, limit) => {
    const { kubo, front, packPost } = await rig();
    const first = await packPost(1);
    await packPost(2, { dryRun: true });
    front.fault = async (call) => {
      if (call.command !== 'dag/import') return false;
      await kubo.run('pin', 'rm', first.backup).catch(() => {});
      await kubo.run('repo', 'gc');
      return limitedTo(limit)(call);
    };
    const { backup } = await packPost(3);
    expect(await pinsOf(kubo)).toEqual({ [backup]: ARCHIVE });
  });

  test('without the cache it sends everything, and still drops the old pin', async () => {
    const { kubo, space, packPost } = await rig();
    const first = await packPost(1);
    fs.rmSync(space.folders.cache, { recursive: true });
    const second = await packPost(2);
    expect(second.targets[0].sent.bytes).toBeGreaterThan(first.targets[0].sent.bytes);
    expect(await pinsOf(kubo)).toEqual({ [second.backup]: ARCHIVE });
  });

  test.each([
    ['the same content', 0],
    ['newer content', 1],
  ])('cut off after each call, it keeps a whole pin, and a run with %s finishes', async (_name, newer) => {
    const { kubo, front, packPost } = await rig();
    let { backup } = await packPost(0);
    let calls = 0;
    for (let wasCut = true; wasCut; ) {
      let remaining = ++calls;
      front.fault = ({ response }) => {
        // The last call reaches Kubo, and its reply is lost.
        if (--remaining === 0) response.write = response.end = () => response.destroy();
        return remaining < 0 && response.destroy();
      };
      const cut = await packPost(calls * 2).catch((error) => error.report);
      wasCut = cut.targets[0].status === 'failed';
      const pins = await pinsOf(kubo);
      expect(pins[backup] ?? pins[cut.backup]).toBe(ARCHIVE);
      front.fault = undefined;
      ({ backup } = await packPost(calls * 2 + newer));
      expect(await pinsOf(kubo), `after call ${calls}`).toEqual({ [backup]: ARCHIVE });
    }
    expect(calls).toBeGreaterThan(7);
  });

  test('the token is sent, and is in no output, even where the provider repeats it', async () => {
    const Authorizations = { blog: { AuthSecret: 'bearer:s3cret-token', AllowedPaths: ['/api/v0'] } };
    const { front, space } = await rig('upload', { API: { Authorizations } });
    const args = ['publish', await space.car({ posts: await space.posts(1) }), '--upload', front.api, '--json'];
    front.fault = ({ request, refuse }) => refuse(401, `no such token: ${request.headers.authorization}`);
    const refused = await space.cli(args, { PINPRESS_UPLOAD_TOKEN: 'wr0ng-token' });
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('check PINPRESS_UPLOAD_TOKEN') });
    front.fault = undefined;
    const accepted = await space.cli(args, { PINPRESS_UPLOAD_TOKEN: 's3cret-token' });
    expect(accepted.code).toBe(0);
    const written = fs
      .readdirSync(space.dir, { recursive: true })
      .filter((file) => fs.statSync(space.path(file)).isFile())
      .map((file) => fs.readFileSync(space.path(file), 'latin1'));
    expect([JSON.stringify([refused, accepted]), ...written].filter((text) => /s3cret|wr0ng/.test(text))).toEqual([]);
  });
});

describe.skipIf(!tools.kubo).each(['upload', 'kubo'])('--%s', (flag) => {
  test('shrinks its parts on HTTP 413, and says so when even one block is too large', async () => {
    const { kubo, front, packPost } = await rig(flag);
    front.fault = limitedTo(2000);
    await expect(packPost(1)).rejects.toThrow(/refuses even one block.*raise the size limit/);
    front.fault = limitedTo(15_000);
    const { backup } = await packPost(2);
    expect(await pinsOf(kubo)).toEqual({ [backup]: ARCHIVE });
  });

  test.each([
    ['gives names only in a full list, as 0.37 does', (query) => query.has('arg')],
    ['gives no names, as 0.25 does', () => true],
  ])('drops our old pins, and no others, on a Kubo that %s', async (_name, hidesNames) => {
    const { kubo, front, space, packPost } = await rig(flag);
    front.fault = ({ query }) => hidesNames(query) && query.delete('names');
    const car = space.path('theirs.car');
    const theirs = await packPost(1, { car, kubo: undefined, upload: [] });
    await kubo.run('dag', 'import', '--pin-roots=false', car);
    await kubo.run('pin', 'add', theirs.backup);
    await packPost(1);
    const old = await packPost(2);
    expect((await packPost(2)).targets[0].status).toBe('unchanged');
    const current = await packPost(3);
    expect(current.targets[0].unpinned).toEqual([old.backup]);
    expect(await pinsOf(kubo)).toEqual({ [theirs.backup]: '', [current.backup]: ARCHIVE });
  });
});
