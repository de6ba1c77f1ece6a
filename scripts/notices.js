import fs from 'node:fs';
import path from 'node:path';
import { PROJECT } from './source-hash.js';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;
const RULE = `\n\n${'-'.repeat(80)}\n\n`;
const HEADING =
  'The files in this folder hold code of the libraries below.\n' +
  "The dependencies that pinpress's package.json lists are installed with their own licences.";

/**
 * A library that another has copied into itself comes without a package.json, and counts as part of that other.
 * @type {(file: string) => string[]}
 */
function packageOf(file) {
  const folder = PACKAGE_FOLDER.exec(file)?.[0];
  if (!folder) return [];
  if (fs.existsSync(path.join(PROJECT, folder, 'package.json'))) return [folder];
  return packageOf(folder.slice(0, folder.lastIndexOf('node_modules/')));
}

/** @type {(folder: string) => string} */
function noticeOf(folder) {
  const read = (/** @type {string} */ file) => fs.readFileSync(path.join(folder, file), 'utf8').trim();
  const { name, version, license, author, repository } = JSON.parse(read('package.json'));
  const texts = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => entry.name)
    .sort()
    .map(read);
  if (!license && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const facts = Object.entries({
    Licence: license,
    Author: author?.name ?? author,
    Source: repository?.url ?? repository,
  }).flatMap(([label, value]) => (typeof value === 'string' && value ? [`${label}: ${value}`] : []));
  return [[`${name} ${version}`, ...facts].join('\n'), ...texts].join('\n\n');
}

/**
 * The licence of each library that has code in a bundle.
 * @type {(metafile: import('esbuild').Metafile) => string}
 */
export function noticesFor({ outputs }) {
  const files = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  // esbuild also lists the modules that it left out, under a prefix such as `(disabled):`.
  const folders = new Set(files.filter((file) => !file.includes(':')).flatMap(packageOf));
  const notices = new Set([...folders].map((folder) => noticeOf(path.join(PROJECT, folder))));
  return `${[HEADING, ...[...notices].sort()].join(RULE)}\n`;
}
