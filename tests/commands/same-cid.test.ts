// One CID, whatever the disk. Other processors and systems are compared by `npm run test:systems`.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeBusyTheme } from '../../scripts/rig/busy-theme.ts';
import { writePictureBlog } from '../../scripts/rig/picture-blog.ts';
import { build, verify } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { GENERATORS } from '../../src/lib/pack/generators/index.ts';
import { listFiles, readFolder } from '../../src/lib/support/files.ts';
import { copyFolder, foldingDisk, inNfd } from '../helpers/disks.ts';
import { HUGO, jekyllBlog, PELICAN } from '../helpers/old-blogs.ts';
import { BIN, snapshot, start, tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

/** Each generator's own files, and the folder of its posts. Two settings files of a kind make it choose. */
const PROJECTS = {
  Astro: [
    { 'astro.config.mjs': "export default { site: 'https://a.example' }", 'astro.config.ts': '' },
    'src/content/blog',
  ],
  Eleventy: [{ 'eleventy.config.js': '', '.eleventy.js': '', 'posts/posts.json': '{ "tags": ["all"] }' }, 'posts'],
  Hexo: [{ 'package.json': '{ "hexo": {} }', '_config.yml': 'title: River' }, 'source/_posts'],
  Hugo: [{ ...HUGO, 'config/_default/params.toml': 'a = 1', 'config/_default/params.yaml': 'a: 2' }, 'content/posts'],
  Jekyll: [jekyllBlog('pretty'), '_posts'],
  Obsidian: [{ '.obsidian/app.json': '{}' }, 'notes'],
  Pelican: [PELICAN, 'content'],
  Quartz: [{ 'quartz.config.ts': 'export default {}' }, 'content'],
  Zola: [{ 'config.toml': 'base_url = "https://z.example"' }, 'content'],
};

/** Posts that tie in every way: by date, by slug, by an old URL, and by the name of the picture that they show. */
function projectOf(generator) {
  const [own, posts] = PROJECTS[generator];
  const files = { ...own };
  for (const folder of ['a', 'B', 'é', 'f']) {
    const fields = `title: Tied in ${folder}\ndate: 2024-01-01\ntags: [${folder}]\naliases: [/same/]`;
    files[`${posts}/${folder}/2024-01-01-tied.md`] = `---\n${fields}\n---\n![](map.svg) ![[shared.svg]] [[tied]]`;
    for (const name of ['map.svg', 'deeper/shared.svg'])
      files[`${posts}/${folder}/${name}`] = `<svg xmlns="http://www.w3.org/2000/svg"><title>${folder}</title></svg>`;
  }
  return files;
}

const CASES = {
  ...Object.fromEntries(Object.keys(PROJECTS).map((name) => [name, (dir) => writeFiles(dir, projectOf(name))])),
  plain: writePictureBlog,
};
const OTHER_DISK = '/dev/shm';
const hasOtherDisk = fs.existsSync(OTHER_DISK) && fs.statSync(OTHER_DISK).dev !== fs.statSync(tempDir()).dev;
const SHUFFLE = `--require ${JSON.stringify(path.join(PACKAGE_DIR, 'tests/helpers/shuffle-listings.cjs'))}`;
const shuffled = (seed) => ({ NODE_OPTIONS: SHUFFLE, LISTING_SEED: String(seed) });

/** Builds with the source, the theme, the cache and the output all in `dir`. The plain blog gets the theme. */
async function buildIn(dir, name, { env = {}, prepare = (_folder) => {} } = {}) {
  prepare(CASES[name](path.join(dir, 'blog')));
  const theme = name === 'plain' ? ['--theme', writeBusyTheme(path.join(dir, 'theme'))] : [];
  if (theme.length > 0) prepare(theme[1]);
  const args = [BIN, 'build', 'blog', ...theme, '--cache', 'cache', '--state', 'state', '--json'];
  const { code, stdout, stderr } = await start(process.execPath, args, { cwd: dir, env }).done;
  expect(code, stderr).toBe(0);
  const { site, folder, posts, warnings } = JSON.parse(stdout);
  return { site, generator: folder.generator, posts, warnings, files: snapshot(path.join(dir, 'dist')) };
}

test('every generator is among the cases, and every listing is made in one place', () => {
  expect(Object.keys(PROJECTS)).toEqual([...new Set(GENERATORS.map(({ name }) => name))].sort());
  const listers = readFolder(path.join(PACKAGE_DIR, 'src')).filter(({ content }) => /readdir|opendir/.test(content));
  expect(listers.map((file) => file.path)).toEqual(['lib/support/files.ts']);
});

test('the listings of a child process really are disordered', async () => {
  const cwd = writeFiles(tempDir(), Object.fromEntries([...'abcdefgh'].map((name) => [name, ''])));
  const list = async (seed) =>
    (await start(process.execPath, ['-p', 'fs.readdirSync(".").join("")'], { cwd, env: shuffled(seed) }).done).stdout;
  expect(await list(0)).toBe('hgfedcba\n');
  expect(await list(1)).not.toMatch(/abcdefgh|hgfedcba/);
});

describe.each(Object.keys(CASES))('a %s blog gives the same site', (name) => {
  let expected;
  beforeAll(async () => {
    expected = await buildIn(tempDir(), name);
    expect(expected.generator).toBe(name);
    expect(expected.posts).toBeGreaterThanOrEqual(4);
  });

  test.skipIf(!hasOtherDisk && !process.env.PINPRESS_REQUIRE_TOOLS)('on another file system', async () => {
    expect(hasOtherDisk).toBe(true);
    const dir = fs.mkdtempSync(path.join(OTHER_DISK, 'pinpress (é) '));
    onTestFinished(() => fs.rmSync(dir, { recursive: true }));
    expect(await buildIn(dir, name, { env: { TZ: 'Pacific/Chatham', LC_ALL: 'tr_TR.UTF-8' } })).toEqual(expected);
  });

  test.each([
    ['reversed', 0],
    ['shuffled', 1],
  ])('with every listing %s', async (_how, seed) => {
    expect(await buildIn(tempDir(), name, { env: shuffled(seed) })).toEqual(expected);
  });

  test('from a copy with names in NFD, that Windows has looked at', async () => {
    const prepare = (dir) => {
      for (const file of listFiles(dir))
        writeFiles(path.join(dir, path.dirname(file)), { 'Thumbs.db': file, 'Desktop.ini': '' });
      const accented = fs
        .readdirSync(dir, { recursive: true })
        .filter((file) => path.basename(file) !== path.basename(file).normalize('NFD'));
      for (const file of accented.sort().reverse())
        fs.renameSync(path.join(dir, file), path.join(dir, path.dirname(file), path.basename(file).normalize('NFD')));
    };
    expect(await buildIn(tempDir(), name, { prepare })).toEqual(expected);
  });
});

test('the picture blog has renditions and several segments', async () => {
  const space = new Workspace();
  await build({ ...space.folders, source: writePictureBlog(space.path('blog')) });
  expect(JSON.parse(space.read('pagefind/segments.json')).length).toBeGreaterThan(1);
  expect(space.files(/\.webp$/).length).toBeGreaterThan(5);
});

describe('names that some disks take for one', () => {
  const NAMES = ['straße', 'strasse', 'οδος', 'οδοσ', 'café', '한글', 'sık', 'sik'];
  const OLD_URLS = ['Old/é/', 'old/é/', 'OLD/a.html', 'Été.html', 'été.html'];
  const postOf = ({ archive }, [slug, tag, url]) =>
    archive.post(`${slug} ${tag}`, NAMES.map((name) => `[${name}](../${name}/) [tag](../../tags/${name}/)`).join(' '), {
      slug,
      format: 'markdown',
      tags: [tag],
      old_urls: [url],
    });
  const article = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...NAMES), fc.constantFrom(...OLD_URLS));
  const history = fc.array(fc.array(article, { minLength: 1, maxLength: 4 }), { minLength: 3, maxLength: 3 });

  test.each([
    ['keeps them as given', (name) => name],
    ['stores them in NFD', (name) => name.normalize('NFD')],
  ])('after any history, the folder on a disk that %s is the whole site', async (_how, stores) => {
    const top = tempDir();
    foldingDisk(top, stores);
    const composed = (dir) =>
      Object.entries(snapshot(dir))
        .map(([file, hash]) => `${file.normalize('NFC')} ${hash}`)
        .sort();
    let runs = 0;
    const holds = fc.asyncProperty(history, async (editions) => {
      const space = new Workspace();
      const out = path.join(top, `site-${runs++}`);
      for (const articles of editions) {
        const source = await space.car({ posts: await Promise.all(articles.map((fields) => postOf(space, fields))) });
        const cold = new Workspace();
        const { site } = await build({ ...cold.folders, source });
        expect((await build({ ...space.folders, source, out })).site).toBe(site);
        expect(composed(out)).toEqual(composed(cold.out));
        expect(cold.deadLinks()).toEqual([]);
        expect((await build({ ...space.folders, source, out })).changes).toMatchObject({ written: 0, removed: 0 });
        expect((await verify({ ...space.folders, site: out, from: [source] })).outcome).toBe('verified');
      }
    });
    await fc.assert(holds, { seed: 5, numRuns: 10, endOnFailure: true });
  });

  test('the later post and tag move, with their links and feed ids, and no others do', async () => {
    const space = new Workspace();
    const posts = await Promise.all(NAMES.map((name) => postOf(space, [name, name, `was-${NAMES.indexOf(name)}`])));
    const idOfNewest = () => /<entry>.*?<id>(.*?)</s.exec(space.read('atom.xml'))[1];
    await space.build({ posts: [posts[1]] });
    const [alone, id] = [space.pageFile(posts[1]), idOfNewest()];
    expect(alone).toBe('posts/strasse/index.html');

    const { warnings } = await space.build({ posts: posts.slice(0, 2) }, { strict: true });
    const moved = path.dirname(space.pageFile(posts[1]));
    expect(moved).toMatch(/^posts\/strasse-\w+$/);
    expect(idOfNewest()).toBe(id);
    expect(space.page(posts[0])).toContain(`<a href="../../${moved}/">strasse</a>`);
    expect(warnings).toEqual([
      expect.stringContaining(`is at ${moved}/`),
      expect.stringMatching(/^tags\/strasse\/ is at/),
    ]);

    await space.build({ posts });
    for (const folder of ['posts', 'tags']) {
      const kept = NAMES.filter((name) => fs.existsSync(path.join(space.out, folder, name)));
      expect(kept).toEqual(['straße', 'οδος', 'café', '한글', 'sık', 'sik']);
      expect(space.files(new RegExp(`^${folder}/[^/]+/index`))).toHaveLength(NAMES.length);
    }
  });

  test('where the disk tells them apart, a copy in NFD is mended and a file of the system stays', async () => {
    const space = new Workspace();
    const posts = [await postOf(space, ['café', 'café', 'was'])];
    await space.build({ posts });
    writeFiles(space.out, { 'posts/Thumbs.db': '' });
    const whole = snapshot(space.out);
    copyFolder(space.out, space.out, inNfd);
    expect((await space.build({ posts })).warnings).toEqual([]);
    expect(snapshot(space.out)).toEqual(whole);
  });

  test('a source or a theme that has two of them is warned of', async () => {
    const space = new Workspace();
    const source = writeFiles(space.path('blog'), { 'é.md': 'Composed', 'e\u0301.md': 'Decomposed' });
    const theme = writeFiles(space.path('theme'), { 'components/footer.astro': '', 'é.css': '', 'e\u0301.css': '' });
    expect((await build({ ...space.folders, source, theme })).warnings).toEqual([
      expect.stringContaining('components/footer.astro clashes with components/Footer.astro'),
      expect.stringContaining('é.css in two Unicode forms'),
      expect.stringContaining('in another Unicode form): é.md'),
    ]);
  });
});
