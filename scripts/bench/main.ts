// npm run bench [-- CASE...]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { remove } from '../../src/lib/support/files.ts';
import { CASES } from './cases.ts';
import { Workbench } from './workbench.ts';

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(CASES, name));
if (unknown) {
  console.error(`There is no case "${unknown}". The cases are: ${Object.keys(CASES).join(', ')}.`);
  process.exit(2);
}

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${Math.round(os.totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
const bench = new Workbench(fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-bench-')));
try {
  for (const [name, run] of Object.entries(CASES)) if (wanted.length === 0 || wanted.includes(name)) await run(bench);
} finally {
  if (process.env.PINPRESS_BENCH_KEEP) console.log(`\nThe files are in ${bench.dir}`);
  else remove(bench.dir);
}
