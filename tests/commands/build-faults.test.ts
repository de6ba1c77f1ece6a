import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { picture } from '../helpers/rig.ts';
import { BIN, snapshot, start, tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

/** A built site, and a CAR that adds, removes and changes pages of it. */
async function aboutToChange() {
  const space = new Workspace();
  const old = await space.posts(22);
  const attachments = [{ type: 'image/png', cid: await space.archive.file(await picture(50, 50).png().toBuffer()) }];
  const first = await space.car({ posts: old });
  const next = await space.car({
    posts: [...old.slice(1), await space.archive.post('New', 'With a tag: #fresh', { attachments })],
  });
  const clean = new Workspace();
  await build({ ...clean.folders, source: next });
  await space.cli(['build', first]);
  return { space, first, next, kept: old.slice(1), clean: snapshot(clean.out) };
}

/** Runs the command with the `nth` call of any of `calls` under `dir` replaced by `fault`. */
function withFault(space, args, { calls, dir, nth, fault }) {
  const script = `const fs = require('fs'); let count = 0;
    for (const name of ${JSON.stringify(calls)}) {
      const real = fs[name];
      fs[name] = (...args) => { if (args.slice(0, 2).some((arg) => String(arg).startsWith(${JSON.stringify(dir)})) && ++count >= ${nth}) { ${fault} } return real(...args); };
    }`;
  writeFiles(space.dir, { 'fault.cjs': script });
  return start(process.execPath, ['-r', './fault.cjs', BIN, ...args, ...space.flags], { cwd: space.dir }).done;
}

/** What a reader who starts at the home page can meet. */
function expectReadable(space, posts) {
  const seen = new Set(['index.html']);
  for (const file of seen) {
    const html = space.read(file);
    expect(html.trimEnd()).toMatch(/<\/html>$/);
    for (const [, url] of html.matchAll(/ (?:href|src)="(\.[^"#?]*)/g)) {
      const target = path.join(path.dirname(file), decodeURIComponent(url), url.endsWith('/') ? 'index.html' : '');
      if (target.endsWith('.html')) seen.add(target);
      else expect(fs.existsSync(path.join(space.out, target)), target).toBe(true);
    }
  }
  const reached = [...seen].map((file) => space.read(file)).join('');
  expect(posts.filter((cid) => !reached.includes(`data-cid="${cid}"`))).toEqual([]);
}

describe('SIGKILL', () => {
  test('before each change to the output leaves a readable site, and the next run gives the clean one', async () => {
    const { space, first, next, kept, clean } = await aboutToChange();
    let nth = 1;
    for (; ; nth++) {
      const { signal } = await withFault(space, ['build', next], {
        calls: ['renameSync', 'rmSync'],
        dir: `${space.out}/`,
        nth,
        fault: "process.kill(process.pid, 'SIGKILL')",
      });
      if (!signal) break;
      expectReadable(space, kept);
      await build({ ...space.folders, source: next });
      expect(snapshot(space.out)).toEqual(clean);
      await build({ ...space.folders, source: first });
    }
    expect(nth).toBeGreaterThan(15);
    expect(fs.readdirSync(space.dir).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  test('at any moment of a first build leaves no site or a whole one', async () => {
    const { space, next, kept, clean } = await aboutToChange();
    for (let delay = 100; delay <= 1000; delay += 100) {
      fs.rmSync(space.out, { recursive: true });
      fs.rmSync(space.folders.cache, { recursive: true, force: true });
      const { child, done } = space.start(['build', next]);
      await sleep(delay);
      child.kill('SIGKILL');
      await done;
      if (fs.existsSync(space.out)) expectReadable(space, kept);
      expect((await space.cli(['build', next])).stderr).not.toContain('Waiting');
      expect(snapshot(space.out)).toEqual(clean);
    }
  });
});

test.each([
  ['ENOSPC', /disk is full/],
  ['EROFS', /read-only/],
  ['EACCES', /Permission is denied/],
])('%s at any write gives a clear error, and loses nothing', async (code, message) => {
  const { space, next, kept, clean } = await aboutToChange();
  const fault = `throw Object.assign(new Error('injected'), { code: '${code}', path: String(args[0]) });`;
  for (const nth of [1, 5, 12, 20]) {
    const result = await withFault(space, ['build', next], {
      calls: ['writeFileSync', 'renameSync'],
      dir: space.dir,
      nth,
      fault,
    });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(result.stderr).not.toContain('    at ');
    expectReadable(space, kept);
  }
  await space.cli(['build', next]);
  expect(snapshot(space.out)).toEqual(clean);
});

test('a real limit on file size stops the build and leaves the site as it was', async () => {
  const { space, next } = await aboutToChange();
  const before = snapshot(space.out);
  const { code, stderr } = await start('sh', [
    '-c',
    'ulimit -f 8; exec "$@"',
    'sh',
    process.execPath,
    BIN,
    'build',
    next,
    ...space.flags,
  ]).done;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/larger than this disk or process allows/)]);
  expect(snapshot(space.out)).toEqual(before);
});

describe('the cache', () => {
  test.each([
    ['truncated', (file) => fs.truncateSync(file, fs.statSync(file).size >> 1)],
    ['altered', (file) => fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace(/[1P]/g, '7'), 'latin1')],
    ['deleted', (file) => fs.rmSync(file)],
  ])('heals when its files are %s', async (_name, damage) => {
    const { space, first, next, clean } = await aboutToChange();
    for (const every of [1, 2, 3]) {
      await build({ ...space.folders, source: first });
      for (const [index, file] of listFiles(space.folders.cache).entries())
        if (index % every === 0) damage(path.join(space.folders.cache, file));
      await build({ ...space.folders, source: next });
      expect(snapshot(space.out)).toEqual(clean);
    }
  });

  test('can be shared by builds at the same time, into one folder or two', async () => {
    const { next, clean } = await aboutToChange();
    const [cache, a, b] = [tempDir(), tempDir(), tempDir()];
    const results = await Promise.all(
      [a, a, b].map((out) => start(process.execPath, [BIN, 'build', next, '--out', out, '--cache', cache]).done),
    );
    expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
    expect([snapshot(a), snapshot(b)]).toEqual([clean, clean]);
  });

  test('prunes itself to its limit', async () => {
    const space = new Workspace();
    await space.build({ posts: await space.posts(200) }, { cacheMegabytes: 0.2 });
    const sizes = listFiles(space.folders.cache).map((file) => fs.statSync(path.join(space.folders.cache, file)).size);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(200_000);
  });
});

describe('--out', () => {
  test.each(['home', 'source', 'project', 'other', 'link-to-home', 'link-to-source', 'source/..', 'other/notes.txt'])(
    'at %s is refused, and nothing is deleted',
    async (out) => {
      const space = new Workspace();
      await space.build({});
      // Even a folder that looks like a site is refused if it is one of these.
      const record = space.read('pinpress.json');
      const dir = writeFiles(tempDir(), {
        'home/pinpress.json': record,
        'home/posts/mine.txt': 'x',
        'source/pinpress.json': record,
        'source/posts/a.md': '# A',
        'project/package.json': '{}',
        'other/notes.txt': 'x',
      });
      for (const name of ['home', 'source']) fs.symlinkSync(path.join(dir, name), path.join(dir, `link-to-${name}`));
      const before = snapshot(dir);
      const args = [
        BIN,
        'build',
        path.join(dir, 'source'),
        '--out',
        path.join(dir, out),
        '--cache',
        space.folders.cache,
      ];
      const { code, stderr } = await start(process.execPath, args, {
        cwd: path.join(dir, 'project'),
        env: { HOME: path.join(dir, 'home') },
      }).done;
      expect([code, stderr]).toEqual([1, expect.stringContaining('Give --out a new or empty folder')]);
      expect(snapshot(dir)).toEqual(before);
    },
  );

  test("at pinpress's own folder is refused", async () => {
    await expect(new Workspace().build({}, { out: PACKAGE_DIR })).rejects.toThrow(/holds (pinpress itself|your home)/);
  });

  test("keeps the user's own files, and never writes through a link inside it", async () => {
    const { space, next, clean } = await aboutToChange();
    const elsewhere = writeFiles(tempDir(), { 'index.html': 'precious' });
    fs.rmSync(path.join(space.out, 'about'), { recursive: true });
    fs.symlinkSync(elsewhere, path.join(space.out, 'about'));
    writeFiles(space.out, { CNAME: 'blog.example', '.git/HEAD': 'x' });
    expect((await build({ ...space.folders, source: next })).warnings).toEqual([expect.stringContaining('CNAME')]);
    expect(snapshot(space.out)).toMatchObject({ ...clean, CNAME: expect.any(String), '.git/HEAD': expect.any(String) });
    expect(fs.readFileSync(path.join(elsewhere, 'index.html'), 'utf8')).toBe('precious');
  });
});
