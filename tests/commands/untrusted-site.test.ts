import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { publish, UsageError, verify } from '../../src/index.ts';
import { BIN, start, tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

// The site was really built with the theme that it carries, so verify would accept that theme, compile it and run it.
describe('verify runs no code from a site that brings its own theme and settings', () => {
  const space = new Workspace();
  const site = space.out;
  const ran = space.path('ran');
  const archive = space.path('0.car');
  const run = (cwd, ...args) =>
    start(process.execPath, [BIN, 'verify', ...args, '--from', archive], {
      cwd,
      env: { XDG_CACHE_HOME: space.path('xdg') },
    }).done;

  beforeAll(async () => {
    const theme = writeFiles(space.path('theme'), {
      'components/Footer.astro': `---\nimport fs from 'node:fs';\nfs.writeFileSync(${JSON.stringify(ran)}, '');\n---\n`,
    });
    const folders = { ...space.folders, cache: space.path('xdg', 'pinpress') };
    await publish({ ...folders, source: await space.car({}), theme, car: space.path('site.car') });
    fs.cpSync(theme, path.join(site, '.theme'), { recursive: true });
    writeFiles(site, {
      'pinpress.config.json': '{ "theme": ".theme" }',
      'about/pinpress.config.json': '{ "theme": "../.theme" }',
    });
    fs.symlinkSync(site, space.path('link'));
    fs.symlinkSync(path.join(site, '.theme'), space.path('link-to-theme'));
    fs.symlinkSync(theme, path.join(site, '.way-out'));
  });
  beforeEach(() => fs.rmSync(ran, { force: true }));

  test('the bait fires when the user passes that theme from outside', async () => {
    await run(space.dir, site, '--theme', 'theme');
    expect(fs.existsSync(ran)).toBe(true);
  });

  test.each([
    ['the site', 'out', '.'],
    ['a folder of the site', 'out/about', '..'],
    ['the site, named by a link', 'out', '../link'],
    ['an unpacked copy of the site', 'out', '../site.car'],
  ])('from %s, its settings file is ignored', async (_name, cwd, subject) => {
    const { code, stderr } = await run(space.path(cwd), subject);
    expect(fs.existsSync(ran)).toBe(false);
    expect(stderr).toMatch(/^Ignoring pinpress\.config\.json.*built with another theme/s);
    expect(code).toBe(1);
  });

  test.each([
    ['--config', 'out/pinpress.config.json'],
    ['--theme', 'out/.theme'],
    ['--theme', 'link-to-theme'],
    ['--theme', 'out/.way-out'],
    ['--cache', 'out/.cache'],
  ])('%s %s is refused', async (...flag) => {
    const { code, stderr } = await run(space.dir, 'out', ...flag);
    expect(fs.existsSync(ran)).toBe(false);
    expect(stderr).toContain(`${flag[1]} is inside a built site`);
    expect(code).toBe(2);
  });

  test('the library refuses the same', async () => {
    const options = { site, from: [archive], cache: tempDir() };
    await expect(verify({ ...options, theme: path.join(site, '.theme') })).rejects.toThrow(UsageError);
    await expect(verify({ ...options, cache: path.join(site, '.cache') })).rejects.toThrow(UsageError);
    expect(fs.existsSync(ran)).toBe(false);
  });

  test("the user's own settings file still counts", async () => {
    const cwd = writeFiles(tempDir(), { 'pinpress.config.json': JSON.stringify({ theme: space.path('theme') }) });
    expect(await run(cwd, space.path('site.car'))).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^Using the settings in/),
    });
  });
});
