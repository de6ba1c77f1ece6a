// Installs and compiles whatever is absent or out of date. It must run before anything is installed.
import fs from 'node:fs';
import path from 'node:path';
import { installDependencies } from './install.js';
import { PROJECT, STAMP_FILE, sourceHash } from './source-hash.js';

/** @type {(file: string) => number} */
const changedAt = (file) => fs.statSync(path.join(PROJECT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) installDependencies();
if (!fs.existsSync(STAMP_FILE) || fs.readFileSync(STAMP_FILE, 'utf8') !== sourceHash()) await import('./compile.js');
