import { expect, test } from 'vitest';
import { snapshot, Workspace, writeFiles } from '../helpers/workspace.ts';

const settingsOf = (space) => JSON.parse(space.read('pinpress.json')).settings;
const linesAboutSettings = ({ stderr }) => stderr.split('\n').filter((line) => line.includes('settings'));

test('one line names the settings file in use, and --no-config reads none', async () => {
  const space = new Workspace();
  const check = async (flags, title, file) => {
    const lines = linesAboutSettings(await space.cli(['build', 'blog', ...flags]));
    expect(lines).toEqual(file ? [`Using the settings in ${file}.`] : []);
    expect(settingsOf(space).title).toBe(title);
  };
  writeFiles(space.dir, {
    'blog/2024-01-01-one.md': 'Text.',
    'blog/pinpress.config.json': '{ "title": "Source" }',
  });
  await check([], 'Source', 'blog/pinpress.config.json');
  writeFiles(space.dir, { 'pinpress.config.json': '{ "title": "Here" }', 'other.json': '{ "title": "Named" }' });
  await check([], 'Here', 'pinpress.config.json');
  await check(['--config', 'other.json'], 'Named', 'other.json');
  await check(['--no-config'], undefined, undefined);
});

test("--hide adds to the settings file's list", async () => {
  const space = new Workspace();
  const posts = await space.posts(4);
  writeFiles(space.dir, { 'pinpress.config.json': JSON.stringify({ hide: [posts[0], posts[1]] }) });
  await space.cli(['build', await space.car({ posts }), '--hide', posts[2], '--hide', posts[1]]);
  expect(posts.filter((cid) => space.pageFile(cid))).toEqual([posts[3]]);
  expect(settingsOf(space).hide.toSorted()).toEqual(posts.slice(0, 3).toSorted());
});

test('--publish-originals sets the setting, which is otherwise off', async () => {
  const space = new Workspace();
  const car = await space.car({});
  await space.cli(['build', car]);
  expect(settingsOf(space).publishOriginals).toBe(false);
  await space.cli(['build', car, '--publish-originals']);
  expect(settingsOf(space).publishOriginals).toBe(true);
});

test.each([
  [['.git/HEAD']],
  [['CNAME']],
  [['.git', '.nojekyll', '.well-known/security.txt', 'CNAME', '_headers']],
  [['.git/HEAD', 'README.md', 'LICENSE']],
])('an output folder that holds only %j is built into, and keeps them', async (names) => {
  const space = new Workspace();
  writeFiles(space.out, Object.fromEntries(names.map((name) => [name, 'mine'])));
  const before = snapshot(space.out);
  await space.build({ posts: await space.posts(2) });
  await space.build({});
  expect(snapshot(space.out)).toMatchObject({ ...before, 'index.html': expect.any(String) });
});

test.each([[['.git/HEAD', 'CNAME', 'index.html']], [['README.md']], [['CNAME', 'posts/draft.md']]])(
  'an output folder that holds %j is refused',
  async (names) => {
    const space = new Workspace();
    writeFiles(space.out, Object.fromEntries(names.map((name) => [name, 'mine'])));
    const before = snapshot(space.out);
    await expect(space.build({})).rejects.toThrow(/is not empty/);
    expect(snapshot(space.out)).toEqual(before);
  },
);
