import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { BUILD_DIR, PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { settingsSchema } from '../../src/lib/config/settings.ts';
import { BIN, start, Workspace, writeFiles } from '../helpers/workspace.ts';

test('build says what it did and what to do next; --json prints one object and nothing else', async () => {
  const space = new Workspace();
  const car = await space.car({ posts: await space.posts(2) });
  const plain = await space.cli(['build', car]);
  expect(plain.stdout).toMatch(/^Built 2 posts in .*pinpress preview/s);
  expect(plain.stderr).toMatch(/^Reading posts…\n/);
  const { stdout } = await space.cli(['build', car, '--json']);
  expect(JSON.parse(stdout)).toMatchObject({
    root: expect.any(String),
    site: expect.stringMatching(/^bafybei/),
    posts: 2,
    likes: 0,
    comments: 0,
    following: 0,
    problems: [],
  });
});

test.each([
  [['build'], /No source was given/],
  [['build', 'nothing.car'], /There is no file nothing\.car/],
  [['build', './nowhere'], /not a file, a folder, a CID or a name/],
  [['build', '0.car', '--sight-url', 'x'], /Did you mean --site-url/],
  [['build', '0.car', '--site-url', 'blog.example'], /"siteUrl" is "blog.example": must be an address/],
  [['build', '0.car', '--time-zone', 'Mars'], /IANA time zone/],
  [['build', '0.car', '--theme', 'absent'], /no theme folder/],
  [['build', '@ada', '--from', '0.car'], /--name-server/],
  [['publish', '0.car'], /somewhere to publish/],
  [['publish', '0.car', '--ipns', 'blog'], /--ipns needs somewhere that pins/],
  [['publish', '0.car', '--car', '0.car'], /would overwrite a source/],
  [['publish', '0.car', '--keep', 'many'], /whole number/],
  [['watch', '0.car', '--every', 'often'], /length of time/],
  [['watch', '0.car', '--cron', 'daily'], /not a schedule/],
  [['watch', 'nothing.car'], /There is no file/],
  [['backup', '0.car'], /Add --car/],
  [['pack', '0.car', '--car', 'x.car'], /not a folder/],
  [['preview'], /Run pinpress build first/],
  [['serve'], /unknown command.*"pinpress dev"/s],
  [['frobnicate'], /unknown command/],
])('%j is wrong usage', async (args, message) => {
  const space = new Workspace();
  await space.car({});
  const { code, stderr } = await space.cli(args);
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
});

test('settings come from the file, flags win, and an unknown key gets a suggestion', async () => {
  const space = new Workspace();
  await space.car({});
  writeFiles(space.dir, {
    'pinpress.config.json': `\ufeff${JSON.stringify({ source: '0.car', title: 'From file', description: 'Kept', accent: '#ff0' })}`,
  });
  await space.cli(['build', '--title', 'From flag']);
  expect(space.read('index.html')).toMatch(/--accent-light:.*<title>From flag<.*content="Kept"/s);
  writeFiles(space.dir, { 'pinpress.config.json': '{"page_size": 5}' });
  expect(await space.cli(['build'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"page_size" is not a setting. Did you mean "pageSize"?'),
  });
});

test('the JSON Schema and the manual cover every setting and limit', () => {
  const schema = JSON.parse(fs.readFileSync(path.join(BUILD_DIR, 'config.schema.json'), 'utf8'));
  expect(Object.keys(schema.properties)).toEqual(Object.keys(settingsSchema.shape));
  const manual = fs.readFileSync(path.join(PACKAGE_DIR, 'docs', 'commands.md'), 'utf8');
  const names = [...Object.keys(schema.properties), ...Object.keys(schema.properties.limits.properties)];
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test.each(['build', 'preview', 'publish', 'watch', 'verify', 'backup', 'pack'])(
  '%s --help has examples',
  async (command) => {
    expect(await start(process.execPath, [BIN, command, '--help']).done).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Examples:\n  pinpress ${command}`),
    });
  },
);

test('preview serves the site and nothing above it, until it is stopped', async () => {
  const space = new Workspace();
  await space.build({ posts: [await space.archive.post('雨', 'rain')] });
  const running = space.start(['preview', '--port', '0']);
  await expect.poll(() => running.output.stdout, { timeout: 60_000 }).toContain('http://127.0.0.1');
  const [url] = /http:\S+/.exec(running.output.stdout);
  expect(await (await fetch(url + path.dirname(space.files(/^posts/)[0]))).text()).toContain('rain');
  const outside = await fetch(`${url}..%2f0.car`);
  expect([outside.status, await outside.text()]).toEqual([404, space.read('404.html')]);
  running.child.kill('SIGINT');
  expect((await running.done).code).toBe(0);
});
