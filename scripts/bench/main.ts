// npm run bench [-- CASE or FOLDER...]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { remove } from '../../src/lib/support/files.ts';
import { CASES } from './cases.ts';
import { raceOnFolder } from './own-folder.ts';
import { Workbench } from './workbench.ts';

const wanted = process.argv.slice(2);
// npm runs a script in the package's folder, wherever it was called from.
const folders = wanted
  .filter((name) => !Object.hasOwn(CASES, name))
  .map((name) => path.resolve(process.env.INIT_CWD ?? '', name));
const unknown = folders.find((folder) => !fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory());
if (unknown) {
  console.error(
    `"${path.basename(unknown)}" is neither a case nor a folder. The cases are: ${Object.keys(CASES).join(', ')}.`,
  );
  process.exit(2);
}

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${Math.round(os.totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
const bench = new Workbench(fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-bench-')));
try {
  for (const [index, folder] of folders.entries()) await raceOnFolder(bench, folder, `folder-${index}`);
  for (const [name, run] of Object.entries(CASES)) if (wanted.length === 0 || wanted.includes(name)) await run(bench);
} finally {
  if (process.env.PINPRESS_BENCH_KEEP) console.log(`\nThe files are in ${bench.dir}`);
  else remove(bench.dir);
}
