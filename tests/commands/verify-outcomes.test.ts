// What verify may call a forgery, and what it must not.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeBusyTheme } from '../../scripts/rig/busy-theme.ts';
import { writePictureBlog } from '../../scripts/rig/picture-blog.ts';
import { build, verify } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { toolVersions } from '../../src/lib/render/theme/tools.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { fingerprint, sha256 } from '../../src/lib/support/hash.ts';
import { copyFolder, inNfd } from '../helpers/disks.ts';
import { server, startKubo } from '../helpers/rig.ts';
import { BIN, tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const TEXT = /\.(md|csv|svg|txt|css|astro|ts|js)$/;
const withCrlf = (bytes) => String(bytes).replace(/\r?\n/g, '\r\n');

const plain = new Workspace();
const themed = new Workspace();
const source = writePictureBlog(plain.path('blog'));
const theme = writeBusyTheme(themed.path('theme'));
beforeAll(async () => {
  await build({ ...plain.folders, source });
  await build({ ...themed.folders, source, theme });
});

const copyOf = (dir, change = {}) => copyFolder(dir, tempDir(), change);
const check = (site, options = {}) => verify({ ...new Workspace().folders, site, from: [source], ...options });
const edit = (dir, file, change) => writeFiles(dir, { [file]: change(fs.readFileSync(path.join(dir, file), 'utf8')) });

/** Forges the cached entries that hold a file so named. Each is sealed again, as if an earlier run had made it so. */
function forgeInCache(cache, name, forge) {
  let forged = 0;
  for (const file of listFiles(path.join(cache, 'entries')).map((entry) => path.join(cache, 'entries', entry))) {
    const bytes = fs.readFileSync(file).subarray(32).toString('latin1');
    if (!bytes.startsWith('[{"path"') || !bytes.split('\n')[0].includes(name)) continue;
    const changed = Buffer.from(forge(bytes), 'latin1');
    const seal = sha256(path.basename(file) + fingerprint(changed));
    fs.writeFileSync(file, Buffer.concat([seal, changed]));
    forged++;
  }
  expect(forged).toBeGreaterThan(0);
}

test.each([
  ['pictures', '.webp', (bytes) => bytes.replace('WEBP', 'webp'), 'unreproducible'],
  ['indexes', '.pf_index', (bytes) => bytes.replace('"version":3', '"version":4'), 'altered'],
  ['themes', 'server.mjs', (bytes) => bytes.replace('A sample page', 'A forged page'), 'altered'],
])("the author's cached %s do not vouch for the author's site", async (_what, name, forge, outcome) => {
  const folders = { ...new Workspace().folders, cache: copyOf(themed.folders.cache) };
  forgeInCache(folders.cache, name, forge);
  await build({ ...folders, source, theme });
  expect((await verify({ ...folders, site: folders.out, from: [source], theme })).outcome).toBe(outcome);
});

test('a change to any file is an alteration, unless the file is a rendition', async () => {
  const files = plain.files().filter((file) => file !== 'pinpress.json');
  const kinds = [...new Map(files.map((file) => [file.split('/')[0] + path.extname(file), file])).values()];
  const site = copyOf(plain.out);
  for (const file of kinds) fs.appendFileSync(path.join(site, file), ' ');
  const { outcome, differences } = await check(site);
  expect(outcome).toBe('altered');
  const causeOf = (file) => (/^media.*(webp|png)$/.test(file) ? 'rendition' : undefined);
  expect(differences).toEqual(kinds.sort().map((file) => ({ path: file, kind: 'changed', cause: causeOf(file) })));
});

test('a rendition that looks the same is not proven, and one that is gone is an alteration', async () => {
  const site = copyOf(plain.out);
  const [file] = plain.files(/\.webp$/);
  writeFiles(site, { [file]: await sharp(path.join(plain.out, file)).webp({ lossless: true, effort: 6 }).toBuffer() });
  const { code, stdout } = await new Workspace().cli(['verify', site, '--from', source]);
  expect(code).toBe(1);
  expect(stdout).toMatch(new RegExp(`^Cannot be reproduced here.*${file}.*another processor`, 's'));
  fs.rmSync(path.join(site, file));
  expect(await check(site)).toMatchObject({ verified: false, outcome: 'altered' });
});

describe("a user's theme", () => {
  /** The site as other tools would have compiled it: each script and stylesheet has other bytes and another name. */
  function compiledElsewhere() {
    const assets = themed.files(/^assets\/(?!own).*\.(css|js)$/).map((file) => path.basename(file));
    const renamed = (text) => assets.reduce((result, name) => result.replaceAll(name, `other-${name}`), text);
    const recompiled = (text) => renamed(text).replaceAll('{', '{ ');
    const content = (bytes, file) => {
      if (assets.includes(path.basename(file))) return recompiled(String(bytes));
      if (file === 'pinpress.json') return String(bytes).replace(/"rollup": ".*"/, '"rollup": "4.0.0"');
      return file.endsWith('.html') ? renamed(String(bytes)).replace(/<style>.*?<\/style>/gs, recompiled) : bytes;
    };
    return copyOf(themed.out, { name: renamed, content });
  }

  test('whose assets differ, and with them every page, cannot be reproduced, and the tool is named', async () => {
    const report = await check(compiledElsewhere(), { theme });
    expect(report).toMatchObject({ verified: false, outcome: 'unreproducible' });
    expect(report.differences).toContainEqual({ path: '404.html', kind: 'changed', cause: 'theme' });
    expect(report.reasons).toEqual([expect.stringContaining(`with rollup 4.0.0 (here ${toolVersions().rollup}),`)]);
  });

  test('does not excuse a changed word, an added script or a file that it only copies', async () => {
    const site = compiledElsewhere();
    edit(site, 'index.html', (html) => html.replace('Sample words', 'Forged words'));
    edit(site, '404.html', (html) => html.replace('<style>', '<style>p{color:red}'));
    writeFiles(site, { 'assets/own.css': '', 'assets/page.html': '', 'assets/added.mjs': '' });
    const { outcome, differences } = await check(site, { theme });
    expect(outcome).toBe('altered');
    expect(differences.filter(({ cause }) => !cause).map((difference) => difference.path)).toEqual([
      '404.html',
      'assets/added.mjs',
      'assets/own.css',
      'assets/page.html',
      'index.html',
    ]);
  });

  test('does not excuse markup in the name of an asset, in a stylesheet or among the tools', async () => {
    const [css] = themed.files(/^assets\/(?!own).*\.css$/).filter((file) => themed.read('index.html').includes(file));
    const renamed = (text) => text.replaceAll(css, 'assets/a.css"><h1>Forged<link href="b.css');
    const content = (bytes, file) => (file.endsWith('.html') ? renamed(String(bytes)) : bytes);
    const byName = copyOf(themed.out, { name: renamed, content });
    const byStyle = copyOf(themed.out);
    for (const file of [css, '404.html'])
      edit(byStyle, file, (text) => text.replace(themed.read(css), '</style><h1>Forged</h1><style>'));
    const byTools = edit(copyOf(themed.out), 'pinpress.json', (text) =>
      text.replace('"vite":', '"Forged": "1",\n    "vite":'),
    );
    for (const site of [byName, byStyle, byTools]) expect((await check(site, { theme })).outcome).toBe('altered');
  });

  test('is verified where other tools gave the same bytes', async () => {
    const site = edit(copyOf(themed.out), 'pinpress.json', (text) => text.replace(/"vite": ".*"/, '"vite": "6.0.0"'));
    expect((await check(site, { theme })).outcome).toBe('verified');
  });

  test('is compiled by the versions that the package pins', () => {
    const { dependencies } = JSON.parse(fs.readFileSync(path.join(PACKAGE_DIR, 'package.json'), 'utf8'));
    const { themeTools } = JSON.parse(themed.read('pinpress.json'));
    expect(Object.keys(themeTools)).toEqual(expect.arrayContaining(['vite', 'rollup', 'esbuild']));
    expect(dependencies).toMatchObject(themeTools);
    expect(JSON.parse(plain.read('pinpress.json'))).not.toHaveProperty('themeTools');
  });

  test('is compiled again when a plugin beside it is upgraded', async () => {
    const space = new Workspace();
    const buildWith = async (colour) => {
      writeFiles(space.dir, {
        'theme/tailwind.config.cjs': "module.exports = { plugins: [require('sample-plugin')] };",
        'node_modules/sample-plugin/index.js': `module.exports = ({ addBase }) => addBase({ hr: { color: '${colour}' } });`,
        'node_modules/.package-lock.json': JSON.stringify({ colour }),
      });
      await space.build({}, { theme: space.path('theme') });
      return space.read('404.html');
    };
    expect(await buildWith('#123456')).toContain('#123456');
    expect(await buildWith('#654321')).toContain('#654321');
  });
});

test("names in NFD and a system's own files are no forgery, but nothing else can hide behind them", async () => {
  const added = { 'Thumbs.db': Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'media/desktop.ini': '[.ShellClassInfo]\r\n' };
  const site = writeFiles(copyOf(plain.out, inNfd), added);
  expect(listFiles(site)).toContain('posts/cafe\u0301/index.html');
  expect(await check(site)).toMatchObject({ outcome: 'verified', ignored: Object.keys(added) });

  const hidden = {
    'about/Thumbs.db': '<html><script>forged()</script>',
    'donate/desktop.ini': 'Forged',
    'posts/cafe\u0301/index.html': 'Forged',
    'tags/desktop.ini/index.html': 'Forged',
  };
  const { differences } = await check(writeFiles(copyOf(plain.out), hidden));
  expect(differences).toEqual(Object.keys(hidden).map((file) => ({ path: file, kind: 'extra' })));
});

test.skipIf(process.platform !== 'linux')('a folder whose name is not UTF-8 is never passed over', async () => {
  const [site, blog] = [copyOf(plain.out), copyOf(source)];
  for (const dir of [site, blog]) fs.mkdirSync(Buffer.from(`${dir}/caf\xe9`, 'latin1'));
  await expect(check(site)).rejects.toThrow(/is not UTF-8/);
  await expect(build({ ...new Workspace().folders, source: blog })).rejects.toThrow(/is not UTF-8/);
});

describe('line ends', () => {
  test('are named in a copy of the site', async () => {
    const content = (bytes) => (bytes.includes(0) ? bytes : withCrlf(bytes));
    await expect(check(copyOf(plain.out, { content }))).rejects.toThrow(/line ends in .* were changed/);
  });

  test('are named wherever they are all that differs in a source, whatever mix each side has', async () => {
    const texts = listFiles(source).filter((file) => /^été\//.test(file) && TEXT.test(file));
    const copyWith = (crlf) =>
      copyOf(source, { content: (bytes, file) => (crlf.includes(file) ? withCrlf(bytes) : bytes) });
    const holds = fc.asyncProperty(fc.subarray(texts), fc.subarray(texts), async (authors, readers) => {
      const space = new Workspace();
      await build({ ...space.folders, cache: plain.folders.cache, source: copyWith(authors) });
      const checking = check(space.out, { from: [copyWith(readers)] });
      const [first] = texts.filter(
        (file) => !file.endsWith('.md') && authors.includes(file) !== readers.includes(file),
      );
      if (first) await expect(checking).rejects.toThrow(`only in the line ends of ${first}`);
      else expect((await checking).outcome).toBe('verified');
    });
    await fc.assert(holds, { seed: 1, numRuns: 10, endOnFailure: true });
  });

  test('are named in a theme, and not where anything else differs too', async () => {
    const crlf = { content: (bytes, file) => (/\.(css|csv)$/.test(file) ? withCrlf(bytes) : bytes) };
    const [otherTheme, otherSource] = [copyOf(theme, crlf), copyOf(source, crlf)];
    await expect(check(themed.out, { theme: otherTheme })).rejects.toThrow(/theme only in its line ends/);
    edit(otherTheme, 'styles/z.css', (css) => `${css} `);
    await expect(check(themed.out, { theme: otherTheme })).rejects.toThrow(/another theme/);
    edit(otherSource, 'Z1.md', (text) => `${text}More.`);
    await expect(check(plain.out, { from: [otherSource] })).rejects.toThrow(/gives the archive/);
  });

  test('outlast Git in a blog that init set up', async () => {
    const space = new Workspace();
    const blog = writeFiles(copyOf(source), { 'été/table.csv': 'a,b\r\n' });
    const git = (...args) =>
      execFileSync(
        'git',
        ['-c', 'core.autocrlf=true', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args],
        { cwd: blog, stdio: 'pipe' },
      );
    const clone = () => {
      for (const args of [['init'], ['add', '.'], ['add', '--renormalize', '.'], ['commit', '-m', 'Sample']])
        git(...args);
      const dir = tempDir();
      git('clone', '.', dir);
      return dir;
    };
    await build({ ...space.folders, source: blog });
    await expect(check(space.out, { from: [clone()] })).rejects.toThrow(/line ends/);
    execFileSync(process.execPath, [BIN, 'init', blog, '--yes']);
    expect((await check(space.out, { from: [clone()] })).outcome).toBe('verified');
  });
});

test('an archive that nobody has may never have been published', async () => {
  const { url } = await server((_request, response) => response.writeHead(404).end());
  const { root } = JSON.parse(plain.read('pinpress.json'));
  for (const reach of [{ from: [url] }, { from: [], offline: true }])
    await expect(check(plain.out, { ...reach, retries: 0 })).rejects.toMatchObject({
      message: expect.stringContaining('The author may not have published it.'),
      remedy: expect.stringContaining('--with-source'),
      problems: [{ cid: root, kind: 'unavailable' }],
    });
});

test.skipIf(!tools.kubo)("a site's web address is taken as its domain is", async () => {
  const { site } = await build({ ...plain.folders, source });
  const kubo = await startKubo({}, undefined, { IPFS_NS_MAP: `blog.example.com:/ipfs/${site}` });
  await kubo.run('add', '-rQ', plain.out);
  const addresses = ['blog.example.com', 'https://blog.example.com/', 'HTTP://Blog.Example.com?from=feed#top'];
  for (const address of [...addresses, `${kubo.gateway}/ipfs/${site}/`])
    expect(await check(address, { kubo: kubo.api }), address).toMatchObject({ outcome: 'verified', site });
  await expect(check(kubo.gateway)).rejects.toThrow(/neither a domain/);
});
