import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { readConfigFile } from '../../src/lib/config/config-file.ts';
import { planInit } from '../../src/lib/init/plan.ts';
import { writePlan } from '../../src/lib/init/write.ts';
import { snapshot, tempDir, writeFiles } from '../helpers/workspace.ts';

const SETTINGS = 'pinpress.config.json';
const WORKFLOW = '.github/workflows/blog.yml';
const USER = '12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA';
const upload = ['https://provider.example/api/v0'];
const POST = '---\ntitle: Old\ndate: 2020-01-01\n---\nWords.';

const init = async (dir, settings = {}, more = {}) => writePlan(await planInit({ dir, settings, ...more }));
const read = (dir, file) => fs.readFileSync(path.join(dir, file), 'utf8');
const settingsIn = (dir) => JSON.parse(read(dir, SETTINGS));

test('two new blogs in folders of one name share neither an id nor a key', async () => {
  const dirs = [tempDir(), tempDir()].map((parent) => path.join(parent, 'field-notes'));
  for (const dir of dirs)
    expect(await init(dir, { upload })).toEqual({
      written: [SETTINGS, '.gitignore', '.gitattributes', 'posts/sample.md'],
      kept: [],
    });
  const [first, second] = dirs.map(settingsIn);
  expect(first).toMatchObject({ title: 'Field notes', source: 'posts', out: 'dist', upload });
  expect(first.ipns).toMatch(/^field-notes-/);
  expect(first.ipns).not.toBe(second.ipns);
  expect(first.profile.id).not.toBe(second.profile.id);
  expect(read(dirs[0], '.gitignore')).toMatch(/^\/dist\/\n\/\*\.key\n/);
});

test.each([
  ['a plain folder', { 'a.md': POST }, 'dist'],
  ['a folder whose dist is in use', { 'a.md': POST, 'dist/app.js': '' }, 'dist-2'],
  ['Jekyll', { '_config.yml': 'title: Mine', '_posts/2020-01-01-a.md': POST }, '_pinpress'],
  ['Astro', { 'astro.config.mjs': 'export default {}', 'src/content/blog/a.md': POST }, '_pinpress'],
])('%s gets no title, id or sample, and an output folder of its own', async (_, files, out) => {
  const dir = writeFiles(tempDir(), files);
  expect((await init(dir)).written).toEqual([SETTINGS, '.gitignore', '.gitattributes']);
  expect(settingsIn(dir)).toEqual({ $schema: expect.any(String), source: '.', out });
});

test('a README alone, as in a new repository, does not count as a blog; --new keeps other writing out', async () => {
  const repository = writeFiles(tempDir(), { 'README.md': '# Mine' });
  const notes = writeFiles(tempDir(), { 'private.md': POST });
  await init(repository);
  await init(notes, {}, { isNew: true });
  for (const dir of [repository, notes]) expect(settingsIn(dir).source).toBe('posts');
});

test('paths start from the settings file, and $schema names the copy that the project has', async () => {
  const top = writeFiles(tempDir(), { 'old/a.md': POST, 'node_modules/pinpress/package.json': '{}' });
  const dir = path.join(top, 'blog');
  await init(dir, { source: path.join(top, 'old'), out: path.join(top, 'site') });
  expect(settingsIn(dir)).toEqual({
    $schema: '../node_modules/pinpress/build/config.schema.json',
    source: '../old',
    out: '../site',
  });
  expect(readConfigFile(undefined, dir).source).toBe(path.join(top, 'old'));
  expect(read(dir, '.gitignore')).not.toContain('site');
});

test('files that exist are kept, with what they lack', async () => {
  const own = {
    [SETTINGS]: '{"title": "Mine", "out": "site"}',
    '.gitignore': 'site\r\n*.key\r\n',
    '.gitattributes': '* text=auto\n',
    [WORKFLOW]: 'mine',
  };
  const dir = writeFiles(tempDir(), { ...own, 'a.md': POST });
  const before = snapshot(dir);
  expect(await init(dir, { title: 'Mine', upload, ipns: 'mine' }, { workflow: true })).toEqual({
    written: [],
    kept: [
      { file: SETTINGS, toAdd: ['"source": "."', `"upload": ["${upload}"]`, '"ipns": "mine"'] },
      { file: '.gitignore', toAdd: ['/*.pem', '/secrets.env'] },
      { file: '.gitattributes', toAdd: ['* -text'] },
      { file: WORKFLOW, toAdd: [] },
    ],
  });
  expect(snapshot(dir)).toEqual(before);
});

test('a link that leads nowhere is not written through', async () => {
  const dir = tempDir();
  fs.symlinkSync('elsewhere', path.join(dir, '.gitignore'));
  expect((await init(dir)).kept).toMatchObject([{ file: '.gitignore' }]);
  expect(fs.existsSync(path.join(dir, 'elsewhere'))).toBe(false);
});

test('a second run brings no deleted sample back, and can add the workflow', async () => {
  const dir = tempDir();
  await init(dir, { upload });
  fs.rmSync(path.join(dir, 'posts/sample.md'));
  const { written, kept } = await init(dir, {}, { workflow: true });
  expect([written, kept.flatMap(({ toAdd }) => toAdd)]).toEqual([[WORKFLOW], []]);
});

test('the workflow passes each secret by name, and installs from a git URL', async () => {
  const dir = tempDir();
  await init(dir, { source: USER, upload: [...upload, 'https://b.example:9094'] }, { workflow: true });
  const { steps } = parseYaml(read(dir, WORKFLOW)).jobs.publish;
  const names = ['PINPRESS_UPLOAD_TOKEN_PROVIDER_EXAMPLE', 'PINPRESS_UPLOAD_TOKEN_B_EXAMPLE_9094', 'PINPRESS_IPNS_KEY'];
  expect(steps.find(({ name }) => name === 'Publish').env).toEqual(
    Object.fromEntries(names.map((name) => [name, `\${{ secrets.${name} }}`])),
  );
  expect(steps.find(({ name }) => name === 'Install pinpress').run).toContain('--install-links "$PINPRESS_GIT_URL"');
});

test.each([
  [{ upload: ['https://me:secret@provider.example/api/v0'] }, {}, /password or a query/],
  [{ kubo: 'http://127.0.0.1:5001/?token=secret' }, {}, /password or a query/],
  [{ source: USER, nameServer: 'https://me:secret@posts.example' }, {}, /password or a query/],
  [{ upload, ipns: 'CAESQ+secret/==' }, {}, /no name for a key/],
  [{ siteUrl: 'blog.example' }, {}, /must be an address/],
  [{ source: './nowhere' }, {}, /not a file, a folder, a CID or a name/],
  [{ source: 'nothing.car' }, {}, /no file nothing\.car/],
  [{ source: '@ada' }, {}, /Only its server knows/],
  [{ ipns: 'blog' }, {}, /needs somewhere that pins/],
  [{}, { workflow: true }, /needs --upload or --pin-service/],
  [{ kubo: 'http://127.0.0.1:5001' }, { workflow: true }, /could not reach your Kubo/],
])('%j %j is refused, and nothing is written', async (settings, more, message) => {
  const dir = path.join(tempDir(), 'blog');
  const error = await init(dir, settings, more).catch((error) => error);
  expect(error).toMatchObject({ name: 'UsageError', message: expect.stringMatching(message) });
  expect(error.message).not.toContain('secret');
  expect(fs.existsSync(dir)).toBe(false);
});

test('wrong folders are refused, and a failure half-way leaves no file behind', async () => {
  const dir = writeFiles(tempDir(), { posts: 'a file', 'old/posts/a.md': POST });
  const before = snapshot(dir);
  await expect(init(path.join(dir, 'posts'))).rejects.toThrow(/is a file, not a folder/);
  await expect(init(USER)).rejects.toThrow(/address of an archive/);
  await expect(init(dir, { source: tempDir() })).rejects.toThrow(/holds no Markdown posts/);
  await expect(init(path.join(dir, 'old'), {}, { isNew: true })).rejects.toThrow(/already holds posts/);
  await expect(
    init(path.join(dir, 'new'), { source: path.join(dir, 'old'), upload }, { workflow: true }),
  ).rejects.toThrow(/outside/);
  await expect(init(dir, {}, { isNew: true })).rejects.toThrow(/where a folder is needed/);
  expect(snapshot(dir)).toEqual(before);
});
