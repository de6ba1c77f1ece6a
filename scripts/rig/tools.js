// Finds the programs that the tests and the benchmark run, and sets them up where it can.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const TOOLS_DIR = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'pinpress-tools');

/** @type {(...names: string[]) => string | undefined} */
function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => fs.existsSync(file));
}

/**
 * Built from a small module of our own, since `go install` refuses a module that has `exclude` lines.
 * @type {(module: string, version: string, command: string, ...alsoRequired: string[]) => string}
 */
function goProgram(module, version, command, ...alsoRequired) {
  const file = path.join(TOOLS_DIR, `${command}-${version}`);
  if (fs.existsSync(file)) return file;
  if (!onPath('go')) throw new Error('Go is not installed, so it cannot be built');
  console.error(`Building ${command} ${version} into ${TOOLS_DIR}. This takes a few minutes, once.`);
  fs.mkdirSync(TOOLS_DIR, { recursive: true });
  const cwd = fs.mkdtempSync(`${file}-build-`);
  /** @type {(...args: string[]) => unknown} */
  const go = (...args) =>
    execFileSync('go', args, {
      cwd,
      env: { ...process.env, CGO_ENABLED: '0' },
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
      stdio: 'pipe',
    });
  try {
    go('mod', 'init', 'tool');
    go(
      'mod',
      'edit',
      `-tool=${module}/cmd/${command}`,
      ...[`${module}@${version}`, ...alsoRequired].map((name) => `-require=${name}`),
    );
    go('build', '-mod=mod', '-buildvcs=false', '-o', command, `${module}/cmd/${command}`);
    fs.renameSync(path.join(cwd, command), file);
    return file;
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}

/** @type {(name: string, ...commands: string[]) => string} */
function debianProgram(name, ...commands) {
  if (!onPath(...commands)) {
    if (process.getuid?.() !== 0 || !onPath('apt-get'))
      throw new Error(`install it, for example with: sudo apt-get install ${name}`);
    console.error(`Installing ${name} with apt-get.`);
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    for (const step of [['update'], ['install', '-y', '--no-install-recommends', name]])
      execFileSync('apt-get', ['-qq', ...step], { env, maxBuffer: 2 ** 26, stdio: 'pipe' });
  }
  return /** @type {string} */ (onPath(...commands));
}

const TOOLS = {
  // An `ipfs` of the user's is safe to use: each daemon gets a repository of its own, through IPFS_PATH.
  // Kubo replaces go-libp2p with a fork, for a newer QUIC. It builds with this release too, so the fork is not needed.
  kubo: () =>
    onPath('ipfs') ?? goProgram('github.com/ipfs/kubo', 'v0.43.1', 'ipfs', 'github.com/libp2p/go-libp2p@v0.50.0'),
  cluster: () => goProgram('github.com/ipfs-cluster/ipfs-cluster', 'v1.1.6', 'ipfs-cluster-service'),
  chromium: () => debianProgram('chromium', 'chromium', 'chromium-browser', 'google-chrome'),
  ip: () => debianProgram('iproute2', 'ip'),
  wine: () => debianProgram('wine', 'wine'),
  ld: () => debianProgram('binutils', 'ld'),
  hugo: () => debianProgram('hugo', 'hugo'),
};

/**
 * The path of a program; PINPRESS_KUBO_BIN and the like name one outright. Throws where it cannot be had.
 * @type {(name: keyof typeof TOOLS) => string}
 */
export function findTool(name) {
  return process.env[`PINPRESS_${name.toUpperCase()}_BIN`] || TOOLS[name]();
}

/**
 * The paths of the programs that can be had, and for each of the others, why not.
 * @type {(names: (keyof typeof TOOLS)[]) => { tools: Record<string, string>, lacking: Record<string, string> }}
 */
export function findTools(names) {
  /** @type {ReturnType<typeof findTools>} */
  const found = { tools: {}, lacking: {} };
  for (const name of names) {
    try {
      found.tools[name] = findTool(name);
    } catch (error) {
      found.lacking[name] = /** @type {Error} */ (error).message.slice(-500);
    }
  }
  return found;
}
