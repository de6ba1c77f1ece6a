// `scripts/test-install.js` has made the installs, each in a folder of its own, and made them read-only.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/rig/servers.ts';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { AstroSite, mediaUrls } from '../helpers/astro-site.ts';
import { startPeer } from '../helpers/peers.ts';
import { providerOver } from '../helpers/pin-hosts.ts';
import { picture, pinsOf, startKubo } from '../helpers/rig.ts';
import { BIN, start, tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const NOBODY = process.env.PINPRESS_IS_ROOT ? { uid: 65_534, gid: 65_534 } : {};
const THEME = path.join(PACKAGE_DIR, 'examples', 'theme-gazette');
const PATIENTLY = { timeout: 120_000, interval: 250 };

const installed = (...names) => path.join(process.env.PINPRESS_INSTALLS, ...names);
const npmSaid = (name) => JSON.parse(fs.readFileSync(installed(`${name}.json`), 'utf8'));
const binOf = (name) => installed(name, name.endsWith('global') ? 'bin' : 'node_modules/.bin', 'pinpress');

async function run(cwd, command, ...args) {
  const { code, stdout, stderr } = await start(command, args, { cwd }).done;
  expect(code, stderr + stdout).toBe(0);
  return stdout + stderr;
}

/** Someone with the command `bin`, who has a folder and a home of their own. */
function userOf(bin, account = NOBODY) {
  const cwd = tempDir();
  fs.chmodSync(cwd, 0o777);
  const env = {
    HOME: path.join(cwd, 'home'),
    XDG_CACHE_HOME: undefined,
    XDG_DATA_HOME: undefined,
    NODE_ENV: undefined,
  };
  const begin = (...args) => start(bin, [...args, '--json'], { cwd, env, ...account });
  const report = async (...args) => {
    const { code, stdout, stderr } = await begin(...args).done;
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { cwd, begin, report };
}

/** The CIDs of the sample, without and with a theme. */
async function sampleCids({ cwd, report }, flags = []) {
  fs.cpSync(SAMPLE_DIR, path.join(cwd, 'notes'), { recursive: true });
  fs.cpSync(THEME, path.join(cwd, 'theme'), { recursive: true });
  const plain = await report('publish', 'notes', '--car', 'site.car', ...flags);
  const themed = await report('build', 'notes', '--theme', 'theme');
  expect(fs.existsSync(path.join(cwd, 'home', '.config', 'astro'))).toBe(false);
  return [plain.site, themed.site];
}

let expected;
beforeAll(async () => {
  fs.chmodSync(inject('temp'), 0o755);
  expected = await sampleCids(userOf(BIN, {}));
});

test.for(['tarball', 'tarball-global', 'git', 'git-global'])('%s gives the CIDs of the checkout', async (name) => {
  const { code, output } = npmSaid(name);
  expect(code, output).toBe(0);
  expect(output).not.toMatch(/EBADENGINE|Unsupported engine/);
  const flags = tools.kubo ? ['--kubo', (await startKubo()).api, '--ipns', 'blog'] : [];
  expect(await sampleCids(userOf(binOf(name)), flags)).toEqual(expected);
});

test('a global install from a git URL that npm would leave broken is refused with the remedy', () => {
  const { code, output } = npmSaid('git-global-linked');
  expect(code).not.toBe(0);
  expect(output).toContain('Run the same command again with --install-links.');
});

describe.for(['tarball', 'git'])('installed from %s', (name) => {
  test('init starts a blog, and dev serves it and follows an edit', async () => {
    const { cwd, begin, report } = userOf(binOf(name));
    await report('init', '--yes', '--title', 'Field Notes');
    const { child, output, done } = begin('dev', '--port', String(await freePort()));
    onTestFinished(() => child.kill() && done);
    await expect.poll(() => output.stdout || output.stderr, PATIENTLY).toContain('"url"');
    const home = async () => (await fetch(JSON.parse(output.stdout).url)).text();
    await expect.poll(home, PATIENTLY).toContain('Field Notes');
    const { source } = JSON.parse(fs.readFileSync(path.join(cwd, 'pinpress.config.json'), 'utf8'));
    writeFiles(path.join(cwd, source), { '2024-05-01-heron.md': '# A grey heron\n\nBy the weir.' });
    await expect.poll(home, PATIENTLY).toContain('A grey heron');
  });

  test.skipIf(!tools.kubo)('it builds from a peer, reads from Kubo, and publishes with --upload', async () => {
    const space = new Workspace();
    const car = await space.car({ posts: await space.posts(3) });
    const peer = await startPeer();
    await peer.run('dag', 'import', car);
    const [root] = Object.keys(await pinsOf(peer));
    const built = await userOf(binOf(name)).report('build', root, '--from', peer.address);
    expect(built.posts).toBe(3);
    expect(built.fetched).toBeGreaterThan(3);

    const provider = await providerOver(peer);
    const published = await userOf(binOf(name)).report(
      'publish',
      root,
      '--from',
      `${peer.api}/api/v0`,
      '--upload',
      provider.api,
    );
    expect(published.site).toBe(built.site);
    expect(await pinsOf(peer)).toHaveProperty([built.site]);
    expect(await peer.run('cat', `${built.site}/index.html`)).toContain('Post 2');
  });

  test('it has the licences of the bundled libraries, and not the libraries a second time', () => {
    const notices = fs.readFileSync(installed(name, 'node_modules/pinpress/build/THIRD-PARTY-NOTICES.txt'), 'utf8');
    for (const library of ['marked', 'kubo-rpc-client', 'libp2p', 'sanitize-html']) {
      expect(notices).toMatch(new RegExp(`^${library} \\d.*\\nLicence: `, 'm'));
      expect(fs.existsSync(installed(name, 'node_modules', library)), library).toBe(false);
    }
    expect(notices).toContain('Permission is hereby granted');
  });
});

const tsc = (cwd, ...args) => {
  const types = ['--typeRoots', path.join(PACKAGE_DIR, 'node_modules', '@types'), '--types', 'node'];
  return run(cwd, path.join(PACKAGE_DIR, 'node_modules', '.bin', 'tsc'), '--noEmit', '--strict', ...types, ...args);
};

test('the library runs, and its types need nothing that is not installed', async () => {
  const dir = writeFiles(tempDir(), {
    'wrong.mts': "import { build } from 'pinpress';\n// @ts-expect-error\nawait build({ pageSize: 'many' });",
  });
  fs.symlinkSync(installed('tarball', 'node_modules'), path.join(dir, 'node_modules'));
  fs.copyFileSync(path.join(PACKAGE_DIR, 'examples', 'library.mjs'), path.join(dir, 'library.mjs'));
  const folders = [`XDG_CACHE_HOME=${dir}/cache`, `XDG_DATA_HOME=${dir}/state`];
  expect(await run(dir, 'env', ...folders, process.execPath, 'library.mjs', SAMPLE_DIR)).toContain('verified: true');
  await tsc(dir, '--checkJs', '--module', 'nodenext', 'library.mjs', 'wrong.mts');
});

test("a generator's JavaScript settings are read, with the parser that is not bundled", async () => {
  const { cwd, report } = userOf(binOf('tarball'));
  writeFiles(path.join(cwd, 'old'), {
    'astro.config.mjs': "const site = 'https://old.example.com/';\nexport default { site };",
    'src/content/blog/first.md': '---\ntitle: First\npubDate: 2024-05-01\n---\nWords.',
  });
  await report('build', 'old');
  expect(fs.readFileSync(path.join(cwd, 'dist', 'robots.txt'), 'utf8')).toContain('https://old.example.com/');
});

test('an Astro site has an archive as a typed collection, in astro dev and astro build', async () => {
  const space = new Workspace();
  const photo = { type: 'image/png', cid: await space.archive.file(await picture(80, 60).png().toBuffer()) };
  const walk = await space.archive.post('A walk', 'Very *far*.', { slug: 'walk', attachments: [photo] });
  const packages = Object.fromEntries(
    ['astro', 'pinpress'].map((name) => [name, installed('tarball', 'node_modules', name)]),
  );
  const site = new AstroSite(packages, { source: await space.car({ posts: [walk] }) });

  await site.build();
  const html = site.read('dist/writing/walk/index.html');
  expect(html).toContain('<em>far</em>');
  const [url] = mediaUrls(html);
  const bytes = fs.readFileSync(site.path(url.replace('/site', 'dist')));

  site.write({
    'src/types.ts': `import { getCollection } from 'astro:content';
import { pinpressLoader } from 'pinpress/astro';
const [post] = await getCollection('blog');
export const date: Date | undefined = post.data.date;
// @ts-expect-error
export const title: number = post.data.title;
// @ts-expect-error
pinpressLoader({ hide: 1 });`,
  });
  const bundler = ['--module', 'preserve', '--target', 'esnext', '--skipLibCheck'];
  await tsc(site.dir, ...bundler, '.astro/types.d.ts', 'src/types.ts');

  fs.rmSync(site.path('public'), { recursive: true });
  const { get } = await site.dev();
  expect(await (await get('/site/writing/walk/')).text()).toContain(url);
  expect(Buffer.from(await (await get(url)).arrayBuffer())).toEqual(bytes);
});
