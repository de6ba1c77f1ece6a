// Installs and compiles whatever is absent or out of date. It must run before anything is installed.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { PROJECT, STAMP_FILE, sourceHash } from './source-hash.js';

/** @type {(file: string) => number} */
const changedAt = (file) => fs.statSync(path.join(PROJECT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
/** @type {(command: string) => unknown} */
const run = (command) => execSync(command, { cwd: PROJECT, stdio: ['ignore', 2, 2] });

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json'))
  run('npm ci --include=dev --no-audit --no-fund');
if (!fs.existsSync(STAMP_FILE) || fs.readFileSync(STAMP_FILE, 'utf8') !== sourceHash()) run('node scripts/compile.js');
