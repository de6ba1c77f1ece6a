import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { SAMPLE_DIR, writeSample } from '../../scripts/sample.ts';
import { build, verify } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { picture } from '../helpers/rig.ts';
import { snapshot, start, tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

const GAZETTE = path.join(PACKAGE_DIR, 'examples', 'theme-gazette');
const cssOf = (space) =>
  space
    .files(/\.css$/)
    .map((file) => space.read(file))
    .join('');

function classesWithoutRule(space) {
  const defined = new Set(
    [...cssOf(space).matchAll(/\.((?:\\.|[\w-])+)/g)].map(([, name]) => name.replace(/\\(.)/g, '$1')),
  );
  const used = space
    .files(/\.html$/)
    .flatMap((file) =>
      [...space.read(file).matchAll(/ class="([^"]*)"/g)].flatMap(([, names]) =>
        names.replace(/&#38;|&amp;/g, '&').split(/\s+/),
      ),
    );
  const isMicroformat = (name) =>
    /^(h-(card|entry|feed|cite)|p-[a-z]{3,}|u-[a-z]+|dt-(published|updated)|e-content)$/.test(name);
  return [...new Set(used)].filter((name) => name && !defined.has(name) && !isMicroformat(name));
}

test.each([
  ['the built-in theme', undefined],
  ['the example theme', GAZETTE],
])('in %s every class has its rule, and unused ones do not ship', async (_name, theme) => {
  const space = new Workspace();
  await writeSample(space.path('sample.car'));
  await build({ ...space.folders, source: space.path('sample.car'), pageSize: 4, theme });
  expect(classesWithoutRule(space)).toEqual([]);
  expect(cssOf(space)).not.toContain('.animate-spin');
  expect(cssOf(space).includes('Arial Black')).toBe(theme === GAZETTE);
  expect(space.deadLinks()).toEqual([]);
});

test("a theme's .well-known is part of the site, and goes without the user's dot files", async () => {
  const space = new Workspace();
  const theme = writeFiles(tempDir(), {
    'public/.well-known/atproto-did': 'did:web:blog.example',
    'public/.env': 'secret',
    'tailwind.config.cjs': "module.exports = { safelist: [{ pattern: /^text-lg$/, variants: ['2xl'] }] };",
  });
  const source = writeFiles(tempDir(), { 'a.md': '<p class="2xl:text-lg">Wide</p>' });
  const check = async (more) =>
    (await verify({ ...space.folders, site: space.out, from: [source], ...more })).differences;
  await build({ ...space.folders, source, theme });
  expect(space.read('posts/a/index.html')).toContain('class="2xl:text-lg"');
  expect(fs.existsSync(path.join(space.out, '.env'))).toBe(false);
  expect(await check({ theme })).toEqual([]);

  writeFiles(space.out, { '.well-known/atproto-did': 'did:web:other.example' });
  expect(await check({ theme })).toEqual([{ path: '.well-known/atproto-did', kind: 'changed' }]);
  await build({ ...space.folders, source, theme });
  expect(space.read('.well-known/atproto-did')).toBe('did:web:blog.example');

  writeFiles(space.out, { '.well-known/.keep': '', '.well-known/security.txt': 'mine' });
  await build({ ...space.folders, source });
  expect(fs.readdirSync(path.join(space.out, '.well-known')).sort()).toEqual(['.keep', 'security.txt']);
  // The verifier's own settings do not fill in what the record leaves unset.
  expect(await check({ timeZone: 'Asia/Tokyo', feedName: 'Other' })).toEqual([]);
});

test("a theme's own files go when the theme does, also with the cache deleted", async () => {
  const space = new Workspace();
  await space.build({}, { theme: writeFiles(space.path('theme'), { 'public/files/old.txt': 'old' }) });
  expect(space.read('files/old.txt')).toBe('old');
  fs.rmSync(space.folders.cache, { recursive: true });
  expect((await space.build({})).warnings).toEqual([]);
  expect(fs.existsSync(space.path('out', 'files'))).toBe(false);
});

test("a theme merges by Tailwind's rules, replaces files, and gives one CID wherever it lies", async () => {
  const files = {
    'brand.cjs': "module.exports = { theme: { extend: { colors: { brand: '#123456' } } } };",
    'tailwind.config.cjs': `module.exports = { presets: [require('./brand.cjs')], darkMode: 'class', blocklist: ['italic'], safelist: ['text-center', { pattern: /^bg-red-[12]00$/ }],
      plugins: [require('tailwindcss/plugin')(({ addUtilities }) => addUtilities({ '.sparkle': { letterSpacing: '7px' } }))] };`,
    'extra.css': '@layer components { .stamp { @apply text-brand; } }',
    'components/Footer.astro': `---\nimport logo from '../logo.png';\n---\n<footer class="sparkle stamp italic">{Astro.locals.site.title}!<img src={logo.src} alt="" /></footer><style>footer { order: 9 }</style>`,
    'logo.png': await picture(8, 8).png().toBuffer(),
    'public/humans.txt': 'hello',
  };
  const space = new Workspace();
  const posts = [await space.archive.post('Classes', '<p class="text-center bg-red-200 fixed">x</p>')];
  const theme = writeFiles(tempDir(), files);
  const report = await space.build({ posts }, { theme });
  expect(space.page(posts[0])).toMatch(/<p class="text-center bg-red-200">.*Sample blog!/s);
  for (const rule of [
    /\.sparkle\{letter-spacing:7px/,
    /\.stamp\{[^}]*18 52 86/,
    /palette-dark:is\(\.dark \*\)/,
    /order:9/,
  ])
    expect(cssOf(space)).toMatch(rule);
  expect(classesWithoutRule(space)).toEqual(['italic']);
  expect(space.deadLinks()).toEqual([]);

  const moved = writeFiles(path.join(tempDir(), 'a [b] (c)'), files);
  const source = await space.car({ posts });
  expect((await build({ source, theme: moved, out: `${moved}-out`, cache: `${moved}-cache` })).site).toBe(report.site);
  const check = { ...space.folders, site: space.out, from: [source] };
  await expect(verify(check)).rejects.toThrow(/another theme/);
  expect((await verify({ ...check, theme })).verified).toBe(true);

  expect(space.read('humans.txt')).toBe('hello');
  await space.build({ posts });
  expect(space.files(/humans/)).toEqual([]);
});

test("a prefix applies to the user's classes, and ours keep their rules", async () => {
  const space = new Workspace();
  const theme = writeFiles(tempDir(), {
    'tailwind.config.ts': "export default { prefix: 'tw-' } satisfies object;",
    'styles/more.css': '.mine { @apply tw-uppercase; }',
    'components/Footer.astro': '<footer class="mine tw-pt-96 md:tw-text-accent">x</footer>',
  });
  await space.build({ posts: await space.posts(2) }, { theme });
  expect(classesWithoutRule(space)).toEqual([]);
  expect(cssOf(space)).toContain('.mine{text-transform:uppercase}');
});

test('a broken theme is named, and the site stays', async () => {
  const space = new Workspace();
  await space.build({});
  const before = snapshot(space.out);
  const theme = writeFiles(tempDir(), {
    'components/Footer.astro': "---\nimport X from './Absent.astro';\n---\n<X />",
  });
  await expect(space.build({}, { theme })).rejects.toThrow(/does not compile.*Absent\.astro/s);
  writeFiles(theme, { 'components/Footer.astro': '{Astro.locals.nothing.here}' });
  await expect(space.build({}, { theme })).rejects.toThrow(/The theme failed on .*reading 'here'/);
  expect(snapshot(space.out)).toEqual(before);
});

test('`astro build` follows an edit to a template, and its undoing', async () => {
  const space = new Workspace();
  const clone = space.path('clone');
  const parts = ['src', 'build', 'package.json', 'astro.config.mjs', 'tailwind.config.cjs', 'tailwind.preset.cjs'];
  for (const part of parts) fs.cpSync(path.join(PACKAGE_DIR, part), path.join(clone, part), { recursive: true });
  fs.symlinkSync(path.join(PACKAGE_DIR, 'node_modules'), path.join(clone, 'node_modules'), 'junction');
  const env = {
    PINPRESS_SOURCE: await space.car({ posts: await space.posts(1) }),
    PINPRESS_OUT: space.out,
    XDG_CACHE_HOME: space.path('cache'),
    XDG_DATA_HOME: space.path('data'),
    NODE_ENV: undefined,
    VITEST: undefined,
  };
  const buildWithFooter = async (footer) => {
    writeFiles(clone, { 'src/components/Footer.astro': footer });
    const built = await start(process.execPath, ['node_modules/astro/astro.js', 'build'], { cwd: clone, env }).done;
    expect(built.code, built.stderr).toBe(0);
    return { home: space.read('index.html'), theme: JSON.parse(space.read('pinpress.json')).theme };
  };
  const original = fs.readFileSync(path.join(clone, 'src/components/Footer.astro'));
  const before = await buildWithFooter(original);
  expect(before.theme).toBe(null);
  expect(await buildWithFooter('<footer>Edited</footer>')).toEqual({
    home: expect.stringContaining('<footer>Edited</footer>'),
    theme: expect.any(String),
  });
  expect(await buildWithFooter(original)).toEqual(before);
});

test('`astro build` writes the site that the command does, and `astro dev` serves it', async () => {
  const space = new Workspace();
  const { site } = await build({ ...space.folders, source: SAMPLE_DIR });
  const env = {
    PINPRESS_SOURCE: SAMPLE_DIR,
    PINPRESS_OUT: space.path('astro'),
    XDG_CACHE_HOME: space.dir,
    XDG_DATA_HOME: space.path('data'),
    NODE_ENV: undefined,
    VITEST: undefined,
    NO_COLOR: '1',
  };
  const astro = (...args) =>
    start(process.execPath, ['node_modules/astro/astro.js', ...args], { cwd: PACKAGE_DIR, env });
  const built = await astro('build').done;
  expect(built.stdout + built.stderr).toContain(site);
  expect(fs.existsSync(space.path('astro', 'index.html'))).toBe(true);

  const dev = astro('dev', '--host', '127.0.0.1');
  try {
    await expect
      .poll(() => dev.output.stdout + dev.output.stderr, { timeout: 120_000 })
      .toMatch(/http:\/\/127\.0\.0\.1:\d+/);
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(dev.output.stdout);
    expect(await (await fetch(`${url}/posts/a-plain-loaf/`)).text()).toMatch(
      /@vite\/client.*href="\/tags\/".*500 g strong flour/s,
    );
    expect((await fetch(`${url}/pagefind/segments.json`)).status).toBe(200);
  } finally {
    dev.child.kill();
  }
});
