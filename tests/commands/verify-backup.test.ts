import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { backup, build, verify } from '../../src/index.ts';
import { CarFile } from '../../src/lib/ipfs/car-file.ts';
import { picture, server, startKubo } from '../helpers/rig.ts';
import { tools, Workspace, writeFiles } from '../helpers/workspace.ts';

async function richBlog() {
  const space = new Workspace();
  const { archive } = space;
  const jpeg = async (side) => archive.file(await picture(side, side).jpeg().toBuffer());
  const thumbnail = await jpeg(20);
  const manifest = await archive.json({
    raw: await jpeg(90),
    default: await jpeg(60),
    thumbnails: [{ x: 20, y: 20, cid: thumbnail }],
  });
  const attachments = [
    { type: 'image/jpeg', cid: manifest },
    { type: 'application/zip', cid: await archive.file(Buffer.alloc(2_200_000, 'abc')) },
  ];
  const posts = [
    ...(await space.posts(9)),
    await archive.post('Pictures', `![](ipfs://${await jpeg(33)})`, { attachments }),
    await archive.file(Buffer.from('not JSON')),
  ];
  const absent = await new Workspace().archive.post('Never fetched');
  const marks = [
    [posts[0], { comments: [{ type: 'ARTICLE', cid: await archive.post('', 'A comment') }] }],
    [await archive.post('Quoted', '', { owner_id: 'other' }), { like: true }],
    [absent, { like: true }],
  ];
  const root = await archive.root({
    profile: { icon_cid: await jpeg(44) },
    posts: await archive.list(
      'posts',
      posts.map((cid) => ({ type: 'ARTICLE', cid })),
      (_entry, length) => length === 4,
    ),
    marks: await archive.marks(marks, 1),
  });
  return { space, root, posts, thumbnail };
}

/** A repository whose daemon has nothing, so that no test asks a Kubo that happens to run on this machine. */
async function idleKubo(space) {
  const { url } = await server((_request, response) => response.writeHead(404).end());
  return writeFiles(space.path('ipfs'), { api: `/ip4/127.0.0.1/tcp/${new URL(url).port}` });
}

// That it runs no code from a site is held in untrusted-site.test.ts.
describe('verify', () => {
  test('passes a true site, and lists each file that differs', async () => {
    const { space, root } = await richBlog();
    const car = await space.car(root);
    await space.cli(['build', car, '--site-url', 'https://blog.example', '--time-zone', 'Asia/Tokyo']);
    expect(await space.cli(['verify', space.out, '--from', car])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Verified'),
    });
    fs.appendFileSync(path.join(space.out, 'index.html'), ' ');
    fs.rmSync(path.join(space.out, 'rss.xml'));
    writeFiles(space.out, { 'extra.js': '' });
    const { code, stdout } = await space.cli(['verify', space.out, '--from', car, '--json']);
    expect(code).toBe(1);
    expect(JSON.parse(stdout).differences).toEqual([
      { path: 'extra.js', kind: 'extra' },
      { path: 'index.html', kind: 'changed' },
      { path: 'rss.xml', kind: 'missing' },
    ]);
  });

  test('takes the folder that a site was built from, with its profile, and says so when that has changed', async () => {
    const space = new Workspace();
    const folder = space.path('notes');
    fs.cpSync(SAMPLE_DIR, folder, { recursive: true });
    await space.cli(['build', folder]);
    const check = () => new Workspace().cli(['verify', space.out, '--from', folder]);
    expect(await check()).toMatchObject({ code: 0, stdout: expect.stringContaining('Verified') });
    writeFiles(folder, { 'new.md': 'A later post' });
    expect(await check()).toMatchObject({ code: 1, stderr: expect.stringContaining('have changed since') });
  });

  test('holds for a site with gaps after the content is back, and will not guess when it lacks content itself', async () => {
    const { space, root, posts } = await richBlog();
    const whole = await space.car(root);
    space.archive.lose(posts[3]);
    await space.build(root, { allowMissing: true });
    expect((await verify({ site: space.out, from: [whole], cache: space.path('a') })).verified).toBe(true);
    space.archive.lose(posts[4]);
    await expect(
      verify({ site: space.out, from: [await space.car(root)], cache: space.path('b') }),
    ).rejects.toMatchObject({ problems: [{ cid: posts[4] }] });
  });

  test.each([
    ['another version', { version: '99.0.0' }, /install pinpress 99\.0\.0/],
    ['an earlier version', { version: '0.1.0' }, /git worktree add .* cf3eb3e && npm ci .*\n.*pinpress\.js verify/],
    ['a theme path', { theme: '../evil' }, /damaged/],
    ['looser limits', { settings: { limits: { jsonBytes: 2 ** 40 } } }, /limits\.jsonBytes raised/],
    ['a source and a command', { settings: { from: ['URL'], exec: 'touch ran' } }, /not valid/],
  ])('refuses a record with %s, and contacts nothing', async (_name, change, message) => {
    const space = new Workspace();
    const bait = await server((_request, response) => response.end());
    await space.build({});
    writeFiles(space.out, {
      'pinpress.json': JSON.stringify({ ...JSON.parse(space.read('pinpress.json')), ...change }).replace(
        'URL',
        bait.url,
      ),
    });
    // With no --from and an empty cache, a source that was taken from the record would be asked for the root.
    fs.rmSync(space.folders.cache, { recursive: true });
    expect(await space.cli(['verify', space.out], { IPFS_PATH: await idleKubo(space) })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
    expect(bait.requests).toEqual([]);
  });

  test.skipIf(!tools.kubo)('checks a site by CID, also one that was added under another profile', async () => {
    const kubo = await startKubo();
    const { space, root } = await richBlog();
    await space.build(root);
    const add = () =>
      kubo.run('add', '-rQ', '--cid-version=0', '--raw-leaves=false', '--chunker=size-262144', space.out);
    const check = async () =>
      verify({ ...space.folders, site: await add(), from: [kubo.gateway, space.path('0.car')] });
    expect((await check()).verified).toBe(true);
    writeFiles(space.out, { 'about/index.html': 'forged' });
    expect((await check()).differences).toEqual([{ path: 'about/index.html', kind: 'changed' }]);
  });
});

describe('backup', () => {
  test('has one root, and builds the same site with no other source', async () => {
    const { space, root } = await richBlog();
    const { site } = await space.build(root);
    const report = await backup({ ...space.folders, source: space.path('0.car'), car: space.path('backup.car') });
    const car = await CarFile.open(report.car);
    expect(car.roots.map(String)).toEqual([report.backup]);
    expect([...space.archive.blocks.keys()].filter((key) => !car.has(key))).toEqual([]);
    car.close();
    expect(await build({ ...new Workspace().folders, source: report.car })).toMatchObject({ root, site });
  });

  test.skipIf(!tools.kubo)('is whole after one pin and garbage collection', async () => {
    const kubo = await startKubo();
    const { space, root, thumbnail } = await richBlog();
    const { site } = await space.build(root);
    const report = await backup({ ...space.folders, source: space.path('0.car'), car: space.path('backup.car') });
    await kubo.run('dag', 'import', report.car);
    await kubo.run('repo', 'gc');
    expect(await kubo.run('block', 'stat', thumbnail)).toContain('Size');
    for (const source of [root, report.backup])
      expect((await build({ ...new Workspace().folders, source, from: [kubo.gateway] })).site).toBe(site);
  });

  test('treats gaps as a build does, and never replaces a good backup by failing', async () => {
    const { space, root, posts, thumbnail } = await richBlog();
    const car = space.path('backup.car');
    await backup({ ...space.folders, source: await space.car(root), car, cache: space.path('other') });
    const last = fs.readFileSync(car);
    for (const cid of [posts[2], thumbnail]) space.archive.lose(cid);
    const options = { ...space.folders, source: await space.car(root), car };
    await expect(backup(options)).rejects.toThrow(/could not be fetched/);
    expect(fs.readFileSync(car).equals(last)).toBe(true);
    expect(await backup({ ...options, allowMissing: true })).toMatchObject({
      posts: 9,
      warnings: [expect.stringContaining(thumbnail)],
    });
  });
});
