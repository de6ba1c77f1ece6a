// Faults of other systems, injected on this one.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomically } from '../../src/lib/support/files.ts';
import { quoted } from '../../src/lib/support/text.ts';
import { runCommand } from '../../src/lib/watch/exec.ts';
import { pretendPlatform } from '../helpers/disks.ts';
import { snapshot, Workspace } from '../helpers/workspace.ts';

function replace(module, name, make) {
  const standIn = make(module[name]);
  const spy = vi.spyOn(module, name).mockImplementation(standIn);
  syncBuiltinESMExports();
  const restore = () => {
    spy.mockRestore();
    syncBuiltinESMExports();
  };
  onTestFinished(restore);
  return restore;
}

/** Renaming onto a file is refused as Windows refuses it, for as long as `isOpen` says. */
const holdOpen = (isOpen, code = 'EPERM') =>
  replace(fs, 'renameSync', (real) => (from, to) => {
    if (isOpen(to)) throw Object.assign(new Error(code), { code, path: from });
    real(from, to);
  });

describe('a file that another program has open', () => {
  test.each(['EPERM', 'EBUSY', 'EACCES'])('is replaced once it is let go (%s)', async (code) => {
    const [space, cold] = [new Workspace(), new Workspace()];
    const posts = await space.posts(2);
    await space.build({ posts: posts.slice(1) });
    const refusals = new Map();
    holdOpen((file) => refusals.set(file, (refusals.get(file) ?? 0) + 1).get(file) <= 2, code);
    await space.build({ posts });
    await cold.build({ posts: await cold.posts(2) });
    expect(refusals.get(`${space.out}/index.html`)).toBe(3);
    expect(snapshot(space.out)).toEqual(snapshot(cold.out));
    writeAtomically(space.path('status.json'), '{}');
    expect(refusals.get(space.path('status.json'))).toBe(3);
  });

  test('is named if it never is, and the next build mends the site', async () => {
    const space = new Workspace();
    const posts = await space.posts(2);
    await space.build({ posts: posts.slice(1) });
    const letGo = holdOpen((file) => file === `${space.out}/index.html`);
    await expect(space.build({ posts })).rejects.toThrow(
      `${space.out}/index.html could not be written (EPERM): another program has it open`,
    );
    expect(space.deadLinks()).toEqual([]);
    letGo();
    await space.build({ posts });
    expect(space.read('index.html')).toContain('Post 0');
  });
});

test.each([
  ['an illegal instruction', ['sh', ['-c', 'kill -ILL $$']], /processor lacks/, /AVX2/],
  ['the lack of memory', ['sh', ['-c', 'kill -KILL $$']], /Pagefind failed: SIGKILL/, /memory/],
  ['a panic', ['sh', ['-c', 'echo panicked >&2; exit 101']], /Pagefind failed: panicked/, /memory/],
  ['a disk that runs no programs', ['/dev/null', []], /could not be started/, /Install/],
])('Pagefind ended by %s gets the remedy for that', async (_cause, command, message, remedy) => {
  replace(childProcess, 'spawn', (real) => (_program, _args, options) => real(...command, options));
  const space = new Workspace();
  await expect(space.build({ posts: await space.posts(1) })).rejects.toMatchObject({
    message: expect.stringMatching(message),
    remedy: expect.stringMatching(remedy),
  });
  expect(fs.existsSync(space.out)).toBe(false);
});

test('stopping --exec ends a child that outlives its shell and ignores the first signal', async () => {
  const file = new Workspace().path('pid');
  const stop = new AbortController();
  const running = runCommand(
    `sh -c 'trap "" TERM; echo $$ > ${file}; exec sleep 600' & wait`,
    {},
    600_000,
    stop.signal,
  );
  await expect.poll(() => fs.readFileSync(file, 'utf8'), { timeout: 60_000 }).toMatch(/\d\n/);
  const pid = Number(fs.readFileSync(file, 'utf8'));
  const isRunning = () =>
    /^[^Z]/.test(childProcess.spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);
  expect(isRunning()).toBe(true);
  stop.abort(new Error('too slow'));
  await expect(running).rejects.toThrow(/was stopped \(too slow\)/);
  await expect.poll(isRunning, { timeout: 60_000 }).toBe(false);
});

test('on Windows, stopping --exec asks taskkill for the whole tree', async () => {
  const space = new Workspace();
  const taskkill = space.path('System32', 'taskkill.exe');
  writeAtomically(taskkill, `#!/bin/sh\necho "$@" > ${space.path('asked')}; kill -KILL $2`);
  fs.chmodSync(taskkill, 0o755);
  vi.stubEnv('SystemRoot', space.dir);
  vi.stubEnv('comspec', '/bin/sh');
  onTestFinished(() => void vi.unstubAllEnvs());
  pretendPlatform('win32');
  await expect(runCommand('exec sleep 600', {}, 1)).rejects.toThrow(/was stopped/);
  expect(fs.readFileSync(space.path('asked'), 'utf8')).toMatch(/^\/pid \d+ \/t \/f\n$/);
});

test.each([
  ['linux', "Ada's blog", `'Ada'\\''s blog'`],
  ['win32', "Ada's blog", `"Ada's blog"`],
  ['win32', 'C:\\blog\\dist', 'C:\\blog\\dist'],
  ['win32', 'R&D notes\\', '"R&D notes\\\\"'],
])('on %s a hint spells %s as %s', (platform, text, typed) => {
  pretendPlatform(platform);
  expect(quoted(text)).toBe(typed);
});
