import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { listFiles, remove } from '../../src/lib/support/files.ts';
import { writeFiles } from './workspace.ts';

/** Copies a folder, passing each path and each file's bytes through a function. */
export function copyFolder(from, to, { name = (file) => file, content = (bytes, _file) => bytes } = {}) {
  const files = listFiles(from).map((file) => [name(file), content(fs.readFileSync(path.join(from, file)), file)]);
  remove(to);
  return writeFiles(to, Object.fromEntries(files));
}

export const inNfd = { name: (file) => file.normalize('NFD') };

const TAKE_PATHS = `accessSync createReadStream existsSync lstatSync mkdirSync openSync readdirSync readFileSync
  renameSync rmSync statSync writeFileSync`.split(/\s+/);

/** For one test, makes `top` a disk of macOS: it ignores case and Unicode form, and with `stores` changes new names. */
export function foldingDisk(top, stores = (name) => name) {
  const real = { ...fs };
  const folded = (name) => name.normalize('NFD').toLowerCase().replaceAll('ß', 'ss').replaceAll('ς', 'σ');
  const step = (dir, name) => {
    const names = real.existsSync(dir) && real.statSync(dir).isDirectory() ? real.readdirSync(dir) : [];
    return path.join(dir, names.find((other) => folded(other) === folded(name)) ?? stores(name));
  };
  const onDisk = (file) =>
    typeof file === 'string' && file.startsWith(`${top}/`)
      ? path.relative(top, file).split('/').reduce(step, top)
      : file;
  for (const name of TAKE_PATHS) {
    const spy = vi
      .spyOn(fs, name)
      .mockImplementation((first, second, ...rest) =>
        real[name](onDisk(first), name === 'renameSync' ? onDisk(second) : second, ...rest),
      );
    onTestFinished(() => spy.mockRestore());
  }
}

/** For one test, has the code take this machine for another system. */
export function pretendPlatform(platform) {
  const own = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value: platform });
  onTestFinished(() => void Object.defineProperty(process, 'platform', own));
}
