// `npm run test:install`: installs the package in each way, which needs a registry, and then tests the installs with
// loopback alone. PINPRESS_INSTALLS names a folder in which to keep them; a later run uses those that it finds there.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isolatingPrefix } from './rig/isolation.js';
import { env, run, tarballOf } from './rig/npm.js';
import { findTools } from './rig/tools.js';
import { PROJECT } from './source-hash.js';

const kept = process.env.PINPRESS_INSTALLS;
const top = kept ? path.resolve(kept) : fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-installs-'));

/** The URL of a repository that holds the tracked files as they are now. */
function snapshot() {
  const source = fs.mkdtempSync(path.join(top, 'source-'));
  for (const file of run(PROJECT, 'git', 'ls-files', '-z').split('\0').filter(Boolean))
    fs.cpSync(path.join(PROJECT, file), path.join(source, file));
  run(source, 'git', 'init', '-q');
  run(source, 'git', 'add', '-A');
  run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Snapshot');
  return `git+file://${source}`;
}

/**
 * Installs into the folder `name`, makes it read-only, and leaves what npm said in `name.json` for the tests.
 * @type {(name: string, ...args: string[]) => void}
 */
function install(name, ...args) {
  const dir = path.join(top, name);
  if (fs.existsSync(`${dir}.json`)) return;
  console.error(`Installing: ${name}`);
  fs.mkdirSync(dir, { recursive: true });
  fs.writeFileSync(path.join(dir, 'package.json'), '{}');
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', '--prefix', dir];
  const { status, stdout, stderr } = spawnSync('npm', ['install', ...flags, ...args], { cwd: dir, env });
  run(dir, 'chmod', '-R', 'a+rX,a-w', dir);
  fs.writeFileSync(`${dir}.json`, JSON.stringify({ code: status, output: `${stdout}${stderr}` }));
}

/** @type {() => string[]} */
function isolation() {
  try {
    return isolatingPrefix();
  } catch (error) {
    if (process.env.PINPRESS_REQUIRE_TOOLS) throw error;
    console.error(`The tests cannot have a network namespace: ${/** @type {Error} */ (error).message}.`);
    return [];
  }
}

try {
  fs.mkdirSync(top, { recursive: true });
  // The tests run the command as a user who is not root.
  fs.chmodSync(top, 0o755);
  const packed = tarballOf(PROJECT, top);
  const gitUrl = snapshot();
  install('tarball', packed);
  install('tarball-global', '--global', packed);
  install('git', gitUrl);
  install('git-global', '--global', '--install-links', gitUrl);
  install('git-global-linked', '--global', gitUrl);

  const handedOn = {
    PINPRESS_INSTALLS: top,
    PINPRESS_FOUND_TOOLS: JSON.stringify(findTools(['kubo'])),
    // The root of a user namespace looks the same from inside, and can become no other user.
    PINPRESS_IS_ROOT: process.getuid?.() === 0 ? '1' : '',
  };
  const vitest = [process.execPath, path.join(PROJECT, 'node_modules', 'vitest', 'vitest.mjs'), 'run'];
  const [command = '', ...args] = [...isolation(), ...vitest, ...process.argv.slice(2)];
  const options = { cwd: PROJECT, env: { ...process.env, ...handedOn } };
  process.exitCode = spawnSync(command, args, { ...options, stdio: 'inherit' }).status ?? 1;
} finally {
  if (!kept) {
    run(top, 'chmod', '-R', 'u+w', top);
    fs.rmSync(top, { recursive: true });
  }
}
