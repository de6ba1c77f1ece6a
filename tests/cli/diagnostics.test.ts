import { expect, test } from 'vitest';
import { Workspace, writeFiles } from '../helpers/workspace.ts';

const reportOf = async (space, ...args) => JSON.parse((await space.cli([...args, '--json'])).stdout);
const placesIn = ({ diagnostics }) => diagnostics.map(({ code, file }) => [code, file]);

test("an archive's warnings and problems have codes, also when a build has nothing to do", async () => {
  const space = new Workspace();
  const formula = await space.archive.post('Formula', '$$\\noSuchCommand{x}$$');
  const broken = await space.archive.json(['no post']);
  const car = await space.car({ posts: [formula, broken] });
  const args = ['build', car, '--hide', 'no-such-post'];
  const first = await reportOf(space, ...args);
  expect(placesIn(first)).toEqual([
    ['hide-unmatched', undefined],
    ['math-not-rendered', formula],
    ['malformed', broken],
  ]);
  expect(first.warnings).toEqual(first.diagnostics.slice(0, 2).map(({ message }) => message));

  const again = await reportOf(space, ...args);
  expect([again.changes.written, again.diagnostics]).toEqual([0, first.diagnostics]);
  expect(placesIn(await reportOf(space, 'backup', car, '--car', 'backup.car'))).toEqual(placesIn(first).slice(1));
});

test('what is found in a packed post names its source file', async () => {
  const space = new Workspace();
  writeFiles(space.dir, {
    'blog/notes/formula.md': '---\ndate: 2020-01-01\n---\n$$\\noSuchCommand{x}$$\n',
    'blog/later.md': '---\ndraft: true\n---\nNot yet.\n',
  });
  const expected = [
    ['skipped-draft', 'later.md'],
    ['math-not-rendered', 'notes/formula.md'],
  ];
  // The second build takes the post from what the first remembered.
  for (const title of ['First', 'Second'])
    expect(placesIn(await reportOf(space, 'build', 'blog', '--title', title))).toEqual(expected);
});

test('a failure lists its causes, and then itself', async () => {
  const space = new Workspace();
  const posts = await space.posts(2);
  const root = await space.archive.blog({ posts });
  space.archive.lose(posts[0]);
  const report = await reportOf(space, 'build', await space.car(root));
  expect(report.error.code).toBe('unavailable');
  expect(placesIn(report)).toEqual([
    ['unavailable', posts[0]],
    ['unavailable', undefined],
  ]);
});

test.each([
  ['{\n  "title": "A"\n  "accent": "#000"\n}', { code: 'bad-settings-file', line: 3 }],
  ['\r\n\r\n{ "title": "A", }', { code: 'bad-settings-file', line: 3 }],
  ['{ "titel": "A" }', { code: 'bad-setting' }],
])('the settings %j fail with %j', async (text, expected) => {
  const space = new Workspace();
  writeFiles(space.dir, { 'pinpress.config.json': text });
  expect((await reportOf(space, 'build', '.')).error).toMatchObject({ ...expected, file: 'pinpress.config.json' });
});

test('an unknown flag has a code too', async () => {
  expect((await reportOf(new Workspace(), 'build', '--sight-url', 'x')).error.code).toBe('bad-usage');
});
