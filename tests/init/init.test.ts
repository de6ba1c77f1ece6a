import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BIN, start, tempDir, writeFiles } from '../helpers/workspace.ts';

const USER = '12D3KooWD3eckifWpRn9wQpMG9R9hX3sD158z7EqHWmweQAJU5SA';
const [ENTER, DOWN, CTRL_C, CTRL_D, ESCAPE, CLEAR] = ['\r', '\x1b[B', '\x03', '\x04', '\x1b', '\x15'];

function run(cwd, ...args) {
  const env = { XDG_CACHE_HOME: tempDir(), XDG_DATA_HOME: tempDir() };
  return start(process.execPath, [BIN, ...args], { cwd, env }).done;
}

const built = async (cwd, ...args) => JSON.parse((await run(cwd, 'build', '--json', ...args)).stdout);
const settingsIn = (...names) => JSON.parse(fs.readFileSync(path.join(...names, 'pinpress.config.json'), 'utf8'));

test('a new blog builds with no warning, and its $schema is a file', async () => {
  const cwd = tempDir();
  const { stdout } = await run(cwd, 'init', 'my blog', '--yes');
  expect(stdout).toContain("Next:\n  cd 'my blog'\n  pinpress dev");
  expect(await built(path.join(cwd, 'my blog'))).toMatchObject({
    posts: 1,
    warnings: [],
    folder: { title: 'My blog' },
  });
  expect(fs.existsSync(new URL(settingsIn(cwd, 'my blog').$schema))).toBe(true);
});

test('an old blog gives the site that it gave before, from inside and from outside, and its output is not content', async () => {
  const cwd = writeFiles(tempDir(), {
    'old/_config.yml': 'title: Mine\nurl: https://mine.example',
    'old/_posts/2020-01-01-a.md': '---\ntitle: A\n---\nWords.',
  });
  const { site } = await built(cwd, 'old', '--out', tempDir());
  expect((await run(cwd, 'init', 'old', '--yes')).stdout).toContain('Set up the Jekyll blog "Mine" in old.');
  expect((await built(path.join(cwd, 'old'))).site).toBe(site);
  writeFiles(cwd, { 'old/_pinpress/_posts/2020-01-02-stray.md': 'Not a post.' });
  expect((await built(cwd, 'old')).site).toBe(site);
});

test('with no terminal and no --yes, it says what to pass', async () => {
  const cwd = tempDir();
  expect(await run(cwd, 'init')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('pinpress init my-blog --yes'),
  });
  expect(fs.readdirSync(cwd)).toEqual([]);
});

test('the help leads with init', async () => {
  expect((await run(tempDir(), '--help')).stdout).toMatch(/^.*pinpress init\n[\s\S]*Commands:\n {2}init /);
});

/** Runs `init` in a real terminal. `answers` maps words that it shows to the keys to press then, in order. */
async function converse(cwd, answers) {
  const command = 'stty cols 120 rows 40; exec "$NODE" "$BIN" init';
  const env = { NODE: process.execPath, BIN, TERM: 'xterm', SHELL: '/bin/sh' };
  const { child, output, done } = start('script', ['-qec', command, '/dev/null'], { cwd, env });
  onTestFinished(() => child.kill());
  let seen = 0;
  for (const [words, keys] of Object.entries(answers)) {
    await expect.poll(() => stripVTControlCharacters(output.stdout.slice(seen)), { timeout: 60_000 }).toContain(words);
    seen = output.stdout.length;
    child.stdin.write(keys);
  }
  return done;
}

const hasScript = String(spawnSync('script', ['--version']).stdout).includes('util-linux');

describe.skipIf(!hasScript)('in a terminal', () => {
  test('a new blog, with a provider and a workflow; a wrong answer is asked for again', async () => {
    const cwd = tempDir();
    const { code } = await converse(cwd, {
      'starting from': ENTER,
      'Which folder': `notes${ENTER}`,
      called: `Field Notes${ENTER}`,
      'Where will you publish': DOWN + ENTER,
      "provider's address": `provider.example${ENTER}`,
      'needs an http': `${CLEAR}https://provider.example/api/v0${ENTER}`,
      workflow: ENTER,
    });
    expect(code).toBe(0);
    expect(settingsIn(cwd, 'notes')).toMatchObject({
      title: 'Field Notes',
      upload: ['https://provider.example/api/v0'],
    });
    expect(fs.existsSync(path.join(cwd, 'notes/.github/workflows/blog.yml'))).toBe(true);
  });

  test('an old blog, on a web host', async () => {
    const cwd = writeFiles(tempDir(), { 'old/a.md': 'Words.', 'empty/a.txt': '' });
    await converse(cwd, {
      'starting from': DOWN + ENTER,
      'Which folder': `empty${ENTER}`,
      'Which folder is': `old${ENTER}`,
      'Where will you publish': DOWN + DOWN + DOWN + ENTER,
      'address be': `https://blog.example/${ENTER}`,
    });
    expect(settingsIn(cwd, 'old')).toMatchObject({ source: '.', siteUrl: 'https://blog.example/' });
  });

  test('a People Post id', async () => {
    const cwd = tempDir();
    const { stdout } = await converse(cwd, {
      'starting from': DOWN + DOWN + ENTER,
      'What is your People Post id': `@${USER}${ENTER}`,
      "server's address": ENTER,
      'Which folder': ENTER,
      'Where will you publish': ENTER,
    });
    expect(settingsIn(cwd, 'my-blog')).toEqual({ $schema: expect.any(String), source: `@${USER}`, out: 'dist' });
    expect(stdout).toContain('pinpress build');
  });

  test.each([CTRL_C, CTRL_D, ESCAPE])('%j at the last question writes nothing', async (key) => {
    const cwd = tempDir();
    const answers = { 'starting from': ENTER, 'Which folder': ENTER, called: ENTER, 'Where will you publish': key };
    expect(await converse(cwd, answers)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Nothing was written'),
    });
    expect(fs.readdirSync(cwd)).toEqual([]);
  });
});
