import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { inject } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { build } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { listFiles, writeAtomically } from '../../src/lib/support/files.ts';
import { fingerprint } from '../../src/lib/support/hash.ts';

export const BIN = path.join(PACKAGE_DIR, 'bin', 'pinpress.js');
export const SHARED = path.join(PACKAGE_DIR, '..', 'shared');
export const tools = inject('tools');

export const tempDir = () => fs.mkdtempSync(path.join(inject('temp'), 't-'));

export function writeFiles(dir, files) {
  for (const [file, content] of Object.entries(files)) writeAtomically(path.join(dir, file), content);
  return dir;
}

/** Every file's hash and every folder, so that two folders can be compared whole. */
export function snapshot(dir) {
  const names = fs.readdirSync(dir, { recursive: true }).sort();
  const describe = (file) => (fs.statSync(file).isDirectory() ? 'folder' : fingerprint(fs.readFileSync(file)));
  return Object.fromEntries(names.map((name) => [name, describe(path.join(dir, name))]));
}

/** Starts a process. `done` gives its exit code and output. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const done = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...output })));
  return { child, output, done };
}

/** A folder with an archive in memory, and an output, a cache and a state of its own. */
export class Workspace {
  dir = tempDir();
  out = this.path('out');
  folders = { out: this.out, cache: this.path('cache'), state: this.path('state') };
  flags = Object.entries(this.folders).flatMap(([name, folder]) => [`--${name}`, folder]);
  archive;
  #cars = 0;

  constructor(archive = new MemoryArchive()) {
    this.archive = archive;
  }

  path(...names) {
    return path.join(this.dir, ...names);
  }

  async posts(count, from = 0) {
    const cids = [];
    for (let n = from; n < from + count; n++)
      cids.push(await this.archive.post(`Post ${n}`, `Body of post${n}.`, { created_at: 1.6e9 + n * 86_400 }));
    return cids;
  }

  /** Saves a blog, or a root that is already written, as a CAR file. */
  async car(parts) {
    return this.archive.save(
      this.path(`${this.#cars++}.car`),
      typeof parts === 'string' ? parts : await this.archive.blog(parts),
    );
  }

  async build(parts, options = {}) {
    return build({ ...this.folders, source: await this.car(parts), ...options });
  }

  start(args, env = {}) {
    return start(process.execPath, [BIN, ...args, ...this.flags], { cwd: this.dir, env });
  }

  cli(args, env = {}) {
    return this.start(args, env).done;
  }

  read(file) {
    return fs.readFileSync(path.join(this.out, file), 'utf8');
  }

  files(pattern = /./) {
    return listFiles(this.out).filter((file) => pattern.test(file));
  }

  pageFile(cid) {
    return this.files(/^posts\//).find((file) => this.read(file).includes(`data-cid="${cid}"`));
  }

  page(cid) {
    return this.read(this.pageFile(cid));
  }

  /** Internal links that are not relative, or lead to no file. */
  deadLinks() {
    return this.files(/(?<!404)\.html$/).flatMap((file) =>
      [...this.read(file).matchAll(/ (?:href|src)="([^"#?]+)[^"]*"/g)]
        .map(([, url]) => decodeURIComponent(url))
        .filter((url) => !/^\w+:/.test(url))
        .filter(
          (url) =>
            url.startsWith('/') ||
            !fs.existsSync(path.join(this.out, path.dirname(file), url, url.endsWith('/') ? 'index.html' : '')),
        )
        .map((url) => `${file}: ${url}`),
    );
  }
}
