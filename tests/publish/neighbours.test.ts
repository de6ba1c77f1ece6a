import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { proxyTo } from '../../scripts/rig/servers.ts';
import { backup, build, pack, publish } from '../../src/index.ts';
import { newUser } from '../helpers/names.ts';
import { pinsOf, server, startKubo } from '../helpers/rig.ts';
import { tools, Workspace, writeFiles } from '../helpers/workspace.ts';

async function rig() {
  const kubo = await startKubo();
  const space = new Workspace();
  const folder = (name, text = `# ${name}`) => writeFiles(space.path(name), { 'a.md': text });
  const pinned = async () => Object.keys(await pinsOf(kubo)).sort();
  return { kubo, space, folder, pinned, options: { ...space.folders, kubo: kubo.api } };
}

describe.skipIf(!tools.kubo)('on one node, no publish takes what another needs', () => {
  test('two runs under one key take turns', async () => {
    const { kubo, space, folder, pinned, options } = await rig();
    let release;
    const slow = await server((request, response) => {
      const pass = () => proxyTo(kubo.api)(request, response);
      if (request.url.includes('name/publish')) release = pass;
      else pass();
    });
    const first = publish({ ...options, source: folder('a'), kubo: slow.url, ipns: 'blog' });
    await expect.poll(() => release, { timeout: 60_000 }).toBeDefined();
    const onProgress = ({ phase }) => phase.startsWith('Waiting for another run') && release();
    const other = { source: folder('b'), out: space.path('other'), pinName: 'other', ipns: 'blog', onProgress };
    const { site, targets } = await publish({ ...options, ...other });
    expect(await pinned()).toEqual([site]);
    await first;
    expect(await kubo.run('name', 'resolve', '--nocache', targets[1].name)).toBe(`/ipfs/${site}`);
  });

  test('two folders that are built in one place keep a pin each', async () => {
    const { folder, pinned, options } = await rig();
    const sites = [];
    for (const name of ['notes', 'recipes']) sites.push((await publish({ ...options, source: folder(name) })).site);
    expect(await pinned()).toEqual(sites.sort());
  });

  test("a site takes neither its archive's name nor its pin", async () => {
    const { kubo, folder, pinned, options } = await rig();
    const source = folder('notes');
    const archive = await pack({ ...options, source, ipns: 'notes' });
    const { name } = archive.targets[1];
    await expect(publish({ ...options, source: name, ipns: 'notes' })).rejects.toThrow(/the archive's own name/);
    expect(await kubo.run('name', 'resolve', '--nocache', name)).toBe(`/ipfs/${archive.root}`);
    const { site } = await publish({ ...options, source, ipns: 'notes' });
    expect(await pinned()).toEqual([archive.backup, site].sort());
  });

  test('a pin stays while a name may point to it, after a reply was lost', async () => {
    const { kubo, folder, pinned, options } = await rig();
    const lossy = await server(async (request, response) => {
      if (!request.url.includes('name/publish')) return proxyTo(kubo.api)(request, response);
      await (await fetch(kubo.api + request.url, { method: 'POST' })).text();
      response.destroy();
    });
    const run = (text, more) => publish({ ...options, source: folder('notes', text), pinName: 'blog', ...more });
    const { report } = await run('One', { kubo: lossy.url, ipns: 'blog' }).catch((error) => error);
    await run('Two');
    expect(await pinned()).toContain(report.site);
    const { site } = await run('Three', { ipns: 'blog' });
    expect(await pinned()).toEqual([site]);
  });

  test.each([
    ['a key id that the node lacks', async () => ({ ipns: (await newUser()).id }), /ipfs key import/],
    ["the gateway's address", async (kubo) => ({ kubo: kubo.gateway }), /not its gateway/],
  ])('%s is a failure with its remedy', async (_name, more, message) => {
    const { kubo, folder, options } = await rig();
    await expect(publish({ ...options, source: folder('notes'), ...(await more(kubo)) })).rejects.toThrow(message);
    expect(await kubo.run('key', 'ls')).toBe('self');
  });
});

test('a backup is neither written into the site nor deleted from it', async () => {
  const space = new Workspace();
  const source = await space.car({});
  const { root } = await build({ ...space.folders, source });
  const car = space.path('out', 'archive', 'backup.car');
  await expect(backup({ ...space.folders, source, car })).rejects.toThrow(/is inside the site/);
  fs.cpSync(source, car);
  await expect(build({ ...space.folders, source: root, from: [car] })).rejects.toThrow(/holds the source/);
  expect(fs.existsSync(car)).toBe(true);
});
