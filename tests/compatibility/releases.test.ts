import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, publish, verify, watch } from '../../src/index.ts';
import { listKeys } from '../../src/lib/commands/key.ts';
import { readConfigFile } from '../../src/lib/config/config-file.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { historyFile } from '../../src/lib/session/history.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { fingerprint } from '../../src/lib/support/hash.ts';
import { startPeer } from '../helpers/peers.ts';
import { pinsOf, startKubo } from '../helpers/rig.ts';
import { snapshot, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const RELEASES = [
  { version: '0.1.0', commit: 'cf3eb3e', posts: 3 },
  { version: '0.2.0', commit: 'e225ae1', posts: 4 },
];
const OLD_OUT = '/srv/blog/site';
const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

function fixturesOf(version) {
  const old = (...names) => path.join(PACKAGE_DIR, 'tests', 'fixtures', version, ...names);
  const oldState = (kind) =>
    old(
      'state',
      listFiles(old('state')).find((name) => name.startsWith(`${kind}-`)),
    );

  /** The old settings file, with the folders of `space`. */
  const optionsIn = (space, source = old('archive.car')) => ({
    ...readConfigFile(old('pinpress.config.json')),
    ...space.folders,
    status: space.path('status.json'),
    source,
  });

  /** State is filed under an output folder or a node's id, so an old file is moved to those of this test. */
  function restoreState(space, kind, from = '', to = '') {
    const text = fs.readFileSync(oldState(kind), 'utf8').replaceAll(from, to);
    const name = `${kind}-${fingerprint(JSON.parse(text).subject)}.json`;
    writeFiles(space.folders.state, { [name]: text });
    return path.join(space.folders.state, name);
  }
  return { old, oldState, optionsIn, restoreState, status: readJson(old('status.json')) };
}

/** Each post's URL, with the ids of its headings. */
function addressesIn(site) {
  const pages = listFiles(site).filter((file) => /^posts\/.*\.html$/.test(file));
  const idsIn = (html) => Array.from(html.matchAll(/<h[1-6][^>]* id="([^"]+)"/g), ([, id]) => id);
  return Object.fromEntries(pages.map((page) => [page, idsIn(fs.readFileSync(path.join(site, page), 'utf8'))]));
}

describe.each(RELEASES)('what $version stored', ({ version, commit, posts }) => {
  const { old, optionsIn, restoreState, status } = fixturesOf(version);
  const record = readJson(old('site', 'pinpress.json'));

  test.each(['archive.car', 'backup.car', 'notes'])(
    '%s builds whole with the old settings, to the same URLs and heading ids',
    async (source) => {
      const space = new Workspace();
      expect(await build(optionsIn(space, old(source)))).toMatchObject({ posts, problems: [], warnings: [] });
      expect(Object.values(addressesIn(old('site'))).flat()).toContain('first-steps');
      expect(addressesIn(space.out)).toEqual(addressesIn(old('site')));
      expect(space.files()).toEqual(
        expect.arrayContaining(listFiles(old('site')).filter((file) => file.endsWith('.html'))),
      );
      expect(space.files(/\.csv$/).map((file) => space.read(file))).toEqual(['a,b\n1,2\n']);
      const feedIds = (xml) => xml.match(/<id>.*?<\/id>/g);
      expect(feedIds(space.read('atom.xml'))).toEqual(feedIds(fs.readFileSync(old('site', 'atom.xml'), 'utf8')));
      const { limits, ...settings } = record.settings;
      expect(JSON.parse(space.read('pinpress.json'))).toMatchObject({
        settings: { ...settings, limits: { attachments: limits.attachments } },
        ...(source !== 'notes' && { root: record.root }),
      });
    },
  );

  test('an old output folder is rebuilt over, and becomes what a new one does', async () => {
    const [space, fresh] = [new Workspace(), new Workspace()];
    fs.cpSync(old('site'), space.out, { recursive: true });
    expect((await build(optionsIn(space))).warnings).toEqual([]);
    await build(optionsIn(fresh));
    expect(snapshot(space.out)).toEqual(snapshot(fresh.out));
  });

  test('verify does not call an old site altered, and says how to get its version', async () => {
    const check = verify({ ...new Workspace().folders, site: old('site'), from: [old('archive.car')] });
    await expect(check).rejects.toMatchObject({
      message: expect.stringContaining(`built by pinpress ${version}`),
      remedy: expect.stringMatching(
        `--detach ../pinpress-${version} ${commit} && npm ci[^]*search index .* cannot be reproduced on another disk`,
      ),
    });
  });

  test('a theme copied from the old components compiles, and renders every page', async () => {
    const space = new Workspace();
    await build({ ...optionsIn(space), theme: old('theme') });
    const pages = listFiles(old('site')).filter((file) => file.endsWith('.html'));
    const textOf = (html) =>
      (/<main.*<\/main>/s.exec(html) ?? /<body.*/s.exec(html))[0].replace(/<script.*?<\/script>|<[^>]*>/gs, '');
    for (const page of pages) expect(textOf(space.read(page)), page).not.toMatch(/^\s*$|undefined|\[object /);
    for (const page of pages.filter((file) => file.startsWith('posts/')))
      expect(textOf(space.read(page))).toBe(textOf(fs.readFileSync(old('site', page), 'utf8')));
    expect(space.deadLinks()).toEqual([]);
  });

  test.each([[['components']], [['layouts', 'pages']]])(
    'old %s work among the built-in files of today',
    async (folders) => {
      const space = new Workspace();
      for (const folder of folders) fs.cpSync(old('theme', folder), space.path('theme', folder), { recursive: true });
      await build({ ...optionsIn(space), theme: space.path('theme') });
      for (const page of space.files(/\.html$/))
        expect(space.read(page).replace(/<script.*?<\/script>/gs, ''), page).not.toMatch(/undefined|\[object /);
      expect(space.read('about/verify/index.html')).toContain('ipfs pin add');
      expect(space.deadLinks()).toEqual([]);
    },
  );

  test('a theme copied from the old components renders likes, replies and comments', async () => {
    const space = new Workspace();
    const { archive } = space;
    const [post] = await space.posts(1);
    const reply = async (text) => ({ comments: [{ type: 'ARTICLE', cid: await archive.post('', text) }] });
    const marks = [
      [post, await reply('My own comment')],
      [await archive.post('A liked post', '', { owner_id: 'other' }), { like: true }],
      [await archive.post('An answered post'), await reply('My answer')],
    ];
    const list = await archive.list('posts', [{ type: 'ARTICLE', cid: post }]);
    await space.build(await archive.root({ posts: list, marks: await archive.marks(marks) }), { theme: old('theme') });
    expect(space.page(post)).toContain('My own comment');
    expect(space.read('likes/index.html')).toContain('A liked post');
    expect(space.read('replies/index.html')).toContain('My answer');
  });

  test('state files are still looked for under the same names', () => {
    for (const name of listFiles(old('state')).filter((file) => !file.startsWith('keys/')))
      expect(name).toContain(`-${fingerprint(readJson(old('state', name)).subject)}.json`);
  });

  test('the old site state keeps its records, and the old watch state its last site', async () => {
    const space = new Workspace();
    const history = restoreState(space, 'site', OLD_OUT, space.out);
    restoreState(space, 'watch', OLD_OUT, space.out);
    const { format, subject, ...stored } = readJson(history);
    const exec = `echo $PINPRESS_PREVIOUS_SITE > ${JSON.stringify(space.path('previous'))}`;
    await watch({ ...optionsIn(space), once: true, exec });
    expect(fs.readFileSync(space.path('previous'), 'utf8').trim()).toBe(status.site);
    expect(Object.keys(stored.records)).toHaveLength(1);
    expect(historyFile(space.folders.state, space.out).read()).toEqual(stored);
  });

  test('after a failure, the old status file still names its last success', async () => {
    const space = new Workspace();
    fs.copyFileSync(old('status.json'), space.path('status.json'));
    writeFiles(space.dir, { 'empty/.keep': '' });
    await expect(watch({ ...optionsIn(space, space.path('empty')), once: true })).rejects.toThrow(/no Markdown/);
    const { lastSuccess, root, site } = status;
    expect(readJson(space.path('status.json'))).toMatchObject({ lastSuccess, root, site, failures: 1 });
  });
});

test.skipIf(!tools.kubo)('a pin of 0.1.0 is ours: held while the old name leads to it, and then dropped', async () => {
  const { old, oldState, optionsIn, restoreState, status } = fixturesOf('0.1.0');
  const space = new Workspace();
  const kubo = await startKubo();
  const oldNode = readJson(oldState('pins')).subject;
  const node = `kubo ${await kubo.run('id', '-f', '<id>')}`;
  for (const kind of ['pins', 'names']) restoreState(space, kind, oldNode, node);
  expect(await kubo.run('add', '-rQ', '--pin-name=sample', old('site'))).toBe(status.site);

  const options = { ...optionsIn(space), kubo: kubo.api };
  const { site } = await publish(options);
  expect(await pinsOf(kubo)).toEqual({ [status.site]: 'sample', [site]: 'sample' });
  expect((await publish({ ...options, ipns: 'blog' })).targets[0].unpinned).toEqual([status.site]);
  expect(await pinsOf(kubo)).toEqual({ [site]: 'sample' });
});

test.skipIf(!tools.kubo)(
  'a key of 0.2.0 keeps its name, counts on from its sequence, and frees its old pin',
  async () => {
    const { old, oldState, optionsIn, restoreState, status } = fixturesOf('0.2.0');
    const space = new Workspace();
    const host = await startPeer();
    await startPeer([host]);
    const upload = `${host.api}/api/v0`;
    restoreState(space, 'pins', readJson(oldState('pins')).subject, `upload ${upload}`);
    for (const kind of ['names', 'key']) restoreState(space, kind);
    const sequence = restoreState(space, 'sequence');
    const { id } = readJson(oldState('key'));
    expect(await host.run('add', '-rQ', '--pin-name=sample', old('site'))).toBe(status.site);

    const options = { ...optionsIn(space), upload: [upload], router: [host.gateway], ipns: 'blog' };
    await expect(publish(options)).rejects.toThrow(`blog was published as ${id}`);
    fs.cpSync(old('state', 'keys'), space.path('state', 'keys'), { recursive: true });
    expect(await listKeys(space.folders)).toEqual([{ name: 'blog', id }]);
    const { site } = await publish(options);
    expect(await host.run('name', 'resolve', '--nocache', id)).toBe(`/ipfs/${site}`);
    expect(readJson(sequence).sequence).toBe('1');
    expect(await pinsOf(host)).toEqual({ [site]: 'sample' });
  },
);
