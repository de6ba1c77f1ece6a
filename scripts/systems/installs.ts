// Installs the package for this machine, for arm64 under qemu, and for Windows under Wine. It needs Debian on x64.
import fs from 'node:fs';
import path from 'node:path';
import { listFiles, listFolder } from '../../src/lib/support/files.ts';
import { quoted } from '../../src/lib/support/text.ts';
import { isolatingPrefix } from '../rig/isolation.js';
import { run, tarballOf } from '../rig/npm.js';
import { findTool } from '../rig/tools.js';
import type { System } from './cids.ts';

const BIN = 'node_modules/pinpress/bin/pinpress.js';
const ARM64_PACKAGES = ['qemu-user-static', 'libc6-arm64-cross', 'libstdc++6-arm64-cross', 'libgcc-s1-arm64-cross'];
const NATIVE_PROGRAM = /linux-arm64\/bin\/(pagefind_extended|esbuild)$/;

function install(dir: string, tarball: string, ...flags: string[]): void {
  fs.mkdirSync(dir);
  fs.writeFileSync(path.join(dir, 'package.json'), '{}');
  run(dir, 'npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', '--prefer-offline', ...flags, tarball);
}

/** Unpacks this version of Node for another system, and gives the folder of its program. */
function nodeFor(system: string, dir: string): string {
  run(dir, 'tar', '-xf', tarballOf(`node-${system}@${process.versions.node}`, dir));
  return path.join(dir, 'package', 'bin');
}

/** The environment in which every Node runs `code` first. */
function preloading(dir: string, code: string, spell = (file: string): string => file): NodeJS.ProcessEnv {
  const file = path.join(dir, 'preload.cjs');
  fs.writeFileSync(file, code);
  return { NODE_OPTIONS: `--require ${JSON.stringify(spell(file))}` };
}

export function native(dir: string, tarball: string): System {
  install(dir, tarball);
  return { dir, command: [process.execPath, BIN] };
}

export function arm64(dir: string, tarball: string): System {
  install(dir, tarball, '--os=linux', '--cpu=arm64', '--libc=glibc');
  if (process.getuid?.() === 0) run(dir, 'apt-get', 'update');
  // Unpacked and not installed, so that the machine gets no handler for arm64 programs.
  run(dir, 'apt-get', 'download', ...ARM64_PACKAGES);
  for (const file of listFolder(dir)) if (file.endsWith('.deb')) run(dir, 'dpkg', '-x', file, 'sys');
  const qemu = [`${dir}/sys/usr/bin/qemu-aarch64-static`, '-L', `${dir}/sys/usr/aarch64-linux-gnu`];
  const node = path.join(nodeFor('linux-arm64', dir), 'node');
  const others = listFiles(dir).filter((file) => NATIVE_PROGRAM.test(file));
  for (const program of [node, ...others.map((file) => path.join(dir, file))]) {
    const real = `${program}.real`;
    fs.renameSync(program, real);
    fs.writeFileSync(program, `#!/bin/sh\nexec ${[...qemu, real].map(quoted).join(' ')} "$@"\n`, { mode: 0o755 });
  }
  return { dir, command: [node, BIN], env: preloading(dir, `process.execPath = ${JSON.stringify(node)};`) };
}

export function windows(dir: string, tarball: string): System {
  install(dir, tarball, '--os=win32', '--cpu=x64');
  const node = path.join(nodeFor('win-x64', dir), 'node.exe');
  const prefix = path.join(dir, 'wine');
  const variables = [`WINEPREFIX=${prefix}`, 'LC_ALL=C.UTF-8', 'WINEDEBUG=-all', 'WINEDLLOVERRIDES=mscoree,mshtml='];
  // Wine's server must end with each command, as the next has another network namespace.
  const thenWait = ['sh', '-c', '"$@"; code=$?; wineserver -w; exit $code', 'sh'];
  const wine = [...isolatingPrefix(), 'env', ...variables, ...thenWait, findTool('wine')];
  run(dir, 'env', ...wine, 'winecfg', '-v', 'win10');

  // sharp and Pagefind import this library, which Wine 8 lacks.
  const library = 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n';
  fs.writeFileSync(path.join(dir, 'random.def'), library);
  const dll = path.join(prefix, 'drive_c/windows/system32/bcryptprimitives.dll');
  if (!fs.existsSync(dll)) run(dir, findTool('ld'), '-m', 'i386pep', '--shared', '-e', '0', 'random.def', '-o', dll);
  // Wine has no junctions. The cache is inside the install, so a theme finds the same packages without them.
  const env = preloading(dir, "require('node:fs').symlinkSync = () => {};", (file) => `Z:${file}`);
  return { dir, command: [...wine, node, BIN], env };
}
