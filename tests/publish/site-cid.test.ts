import fs from 'node:fs';
import { expect, test } from 'vitest';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { publish } from '../../src/index.ts';
import { importDirectory, importFile } from '../../src/lib/ipfs/unixfs-write.ts';
import { pinsOf, startKubo } from '../helpers/rig.ts';
import { tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

test.skipIf(!tools.kubo)(
  "the site's CID is Kubo's, with a sharded folder and a file of several chunks, also after a rebuild",
  async () => {
    const kubo = await startKubo();
    const space = new Workspace();
    const attachments = [
      { type: 'application/zip', cid: await space.archive.file(Buffer.alloc(3_300_000, 'abcdefg')) },
    ];
    const posts = [await space.archive.post('中文 file', '', { attachments })];
    for (let n = 0; n < 2300; n++) posts.push(await space.archive.post(`${'long'.repeat(17)} ${n}`));
    for (const count of [2300, 2301]) {
      const source = await space.car({ posts: posts.slice(0, count) });
      const { site } = await publish({ ...space.folders, source, car: space.path('site.car') });
      expect(await kubo.run('add', '-rQ', '--only-hash', space.out)).toBe(site);
    }
    const imported = await kubo.run('dag', 'import', space.path('site.car'));
    const [site] = Object.keys(await pinsOf(kubo));
    expect(imported).toContain('success');
    const { Links } = JSON.parse(await kubo.run('dag', 'get', `${site}/posts`));
    expect(Links).toHaveLength(256);
  },
);

test.skipIf(!tools.kubo)('a folder is sharded at the very byte at which Kubo shards it', async () => {
  const kubo = await startKubo();
  const link = await importFile(Buffer.from('x'));
  const names = Array.from({ length: 1065 }, (_, index) => String(index).padEnd(200, 'n'));
  const dir = writeFiles(tempDir(), Object.fromEntries(names.map((name) => [name, 'x'])));
  const blockCounts = [];
  for (const last of [105, 106].map((length) => 'z'.repeat(length))) {
    writeFiles(dir, { [last]: 'x' });
    const blocks = [];
    const { cid } = importDirectory(
      [...names, last].map((name) => ({ name, link })),
      (block) => blocks.push(block),
    );
    expect(await kubo.run('add', '-rQ', '--only-hash', dir)).toBe(cid);
    blockCounts.push(blocks.length > 1 ? 'sharded' : blocks[0].bytes.length);
    fs.rmSync(`${dir}/${last}`);
  }
  expect(blockCounts).toEqual([262_144, 'sharded']);
});

test('the site and its CAR are the same in another folder, time zone and locale, with a cold or warm cache', async () => {
  const [here, there] = [new Workspace(), new Workspace()];
  const copy = there.path('a copy');
  fs.cpSync(SAMPLE_DIR, copy, { recursive: true });
  const run = async (space, source, env) => {
    const { stdout } = await space.cli(['publish', source, '--car', 'site.car', '--json'], env);
    return [JSON.parse(stdout).site, fs.readFileSync(space.path('site.car')).toString('base64')];
  };
  const first = await run(here, SAMPLE_DIR, { TZ: 'UTC', LC_ALL: 'C' });
  expect(first[0]).toMatch(/^bafybei/);
  expect(
    await run(there, copy, {
      TZ: 'Pacific/Kiritimati',
      LC_ALL: 'tr_TR.UTF-8',
      PAGEFIND_FORCE_LANGUAGE: 'de',
      VIPS_CONCURRENCY: '7',
    }),
  ).toEqual(first);
  for (const name of ['out', 'site.car']) fs.rmSync(here.path(name), { recursive: true });
  expect(await run(here, SAMPLE_DIR, {})).toEqual(first);
});
