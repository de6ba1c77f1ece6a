import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { startKubo } from '../helpers/rig.ts';
import { BIN, start, tempDir, tools, writeFiles } from '../helpers/workspace.ts';

const NOBODY = 65_534;
const THEME = path.join(PACKAGE_DIR, 'examples', 'theme-gazette');
// Under `npm run`, these would make the inner npm act on this project.
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(config_(local|global)?_?prefix|package|lifecycle)|^NODE_ENV$/.test(name))
    .map((name) => [name, undefined]),
);
const specs = {};
let expected;

async function run(cwd, command, ...args) {
  const { code, stdout, stderr } = await start(command, args, { cwd, env }).done;
  expect(code, stderr + stdout).toBe(0);
  return stdout + stderr;
}

/** The CIDs of the sample with and without a theme, published from a folder of its own by a user who is not root. */
async function publishWith(bin, asNobody, flags = []) {
  const cwd = tempDir();
  for (const [from, name] of [
    [SAMPLE_DIR, 'notes'],
    [THEME, 'theme'],
  ])
    fs.cpSync(from, path.join(cwd, name), { recursive: true });
  fs.chmodSync(cwd, 0o777);
  const user = asNobody && process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const cids = [];
  for (const theme of [[], ['--theme', 'theme']]) {
    const options = {
      cwd,
      env: { ...env, HOME: path.join(cwd, 'home'), XDG_CACHE_HOME: undefined, XDG_DATA_HOME: undefined },
      ...user,
    };
    const { code, stdout, stderr } = await start(
      bin,
      ['publish', 'notes', '--car', 'site.car', '--json', ...theme, ...flags],
      options,
    ).done;
    expect(code, stderr).toBe(0);
    cids.push(JSON.parse(stdout).site);
  }
  expect(fs.existsSync(path.join(cwd, 'home', '.config', 'astro'))).toBe(false);
  return cids;
}

beforeAll(async () => {
  const dir = tempDir();
  fs.chmodSync(path.dirname(dir), 0o755);
  const source = path.join(dir, 'source');
  for (const file of (await run(PACKAGE_DIR, 'git', 'ls-files', '-z')).split('\0').filter(Boolean))
    fs.cpSync(path.join(PACKAGE_DIR, file), path.join(source, file));
  await run(
    source,
    'sh',
    '-c',
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm Snapshot',
  );
  specs['a git URL'] = `git+file://${source}`;
  await run(PACKAGE_DIR, 'npm', 'pack', '--ignore-scripts', '--pack-destination', dir);
  specs['the tarball'] = path.join(
    dir,
    fs.readdirSync(dir).find((name) => name.endsWith('.tgz')),
  );
  expected = await publishWith(BIN, false);
});

test.for([
  ['the tarball', 'into an empty folder'],
  ['the tarball', 'globally'],
  ['a git URL', 'into an empty folder'],
  ['a git URL', 'globally'],
])(
  'installed from %s %s and made read-only, it gives the CIDs of the checkout',
  { timeout: 900_000 },
  async ([spec, where]) => {
    const dir = writeFiles(tempDir(), { 'package.json': '{}' });
    const isGlobal = where === 'globally';
    const output = await run(
      dir,
      'npm',
      'install',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      ...(isGlobal ? ['--global', '--prefix', dir] : []),
      ...(isGlobal && spec === 'a git URL' ? ['--install-links'] : []),
      specs[spec],
    );
    expect(output).not.toMatch(/EBADENGINE|Unsupported engine/);
    await run(dir, 'chmod', '-R', 'a+rX,a-w', dir);
    onTestFinished(() => run(dir, 'sh', '-c', 'chmod -R u+w . && rm -rf ./*'));
    const flags = tools.kubo ? ['--kubo', (await startKubo()).api, '--ipns', 'blog'] : [];
    expect(await publishWith(path.join(dir, isGlobal ? 'bin' : 'node_modules/.bin', 'pinpress'), true, flags)).toEqual(
      expected,
    );
    if (isGlobal) return;

    const user = writeFiles(tempDir(), {
      'wrong.mts': "import { build } from 'pinpress';\n// @ts-expect-error\nawait build({ pageSize: 'many' });",
    });
    fs.symlinkSync(path.join(dir, 'node_modules'), path.join(user, 'node_modules'));
    fs.copyFileSync(path.join(PACKAGE_DIR, 'examples', 'library.mjs'), path.join(user, 'library.mjs'));
    expect(
      await run(user, 'env', `XDG_CACHE_HOME=${user}/cache`, process.execPath, 'library.mjs', SAMPLE_DIR),
    ).toContain('verified: true');
    const types = [
      '--typeRoots',
      path.join(PACKAGE_DIR, 'node_modules', '@types'),
      '--types',
      'node',
      '--skipLibCheck',
    ];
    await run(
      user,
      path.join(PACKAGE_DIR, 'node_modules', '.bin', 'tsc'),
      '--noEmit',
      '--strict',
      '--checkJs',
      '--module',
      'nodenext',
      ...types,
      'library.mjs',
      'wrong.mts',
    );
  },
);

test('a global install from a git URL that npm would leave broken is refused with the remedy', async () => {
  const args = ['install', '--global', '--prefix', tempDir(), '--prefer-offline', specs['a git URL']];
  const { code, stderr } = await start('npm', args, { cwd: tempDir(), env }).done;
  expect(code).not.toBe(0);
  expect(stderr).toContain('Run the same command again with --install-links.');
});
