// Runs Biome with the project's settings over sample imports, from every folder to every other.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

const read = (file) => fs.readFileSync(path.join(PACKAGE_DIR, file), 'utf8');
const LAYERS = Array.from(read('docs/architecture.md').matchAll(/^\| `src\/(lib\/\w+)\/`/gm), ([, layer]) => layer);
const OUTSIDE = ['cli', 'astro', 'client', 'components', 'layouts', 'pages'];

/** Those of the `[from, to]` pairs of folders that Biome refuses. */
function refused(pairs) {
  const files = pairs.map(([from, to], index) => [
    `src/${from}/sample-${index}.ts`,
    `import '${path.posix.relative(from, to)}/sample.ts';\n`,
  ]);
  const settings = JSON.stringify({ ...JSON.parse(read('biome.json')), $schema: undefined, vcs: undefined });
  const cwd = writeFiles(tempDir(), { 'biome.json': settings, ...Object.fromEntries(files) });
  const biome = path.join(PACKAGE_DIR, 'node_modules/@biomejs/biome/bin/biome');
  const args = [biome, 'lint', '--reporter=github', '--max-diagnostics=none', 'src'];
  const { stdout } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  const numbers = Array.from(stdout.matchAll(/noRestrictedImports.*sample-(\d+)\.ts/g), ([, index]) => Number(index));
  return pairs.filter((_, index) => numbers.includes(index));
}

test('the architecture page lists every folder of src/lib', () => {
  const folders = fs.readdirSync(path.join(PACKAGE_DIR, 'src/lib')).map((name) => `lib/${name}`);
  expect(LAYERS.toSorted()).toEqual(folders.toSorted());
});

test('a layer may import exactly those above it on that page', () => {
  const order = [...LAYERS, ...OUTSIDE];
  const pairs = LAYERS.flatMap((from) => order.filter((to) => to !== from).map((to) => [from, to]));
  expect(refused(pairs)).toEqual(pairs.filter(([from, to]) => order.indexOf(to) > order.indexOf(from)));
});

test("what runs in the browser imports none of the build's code", () => {
  const forbidden = ['client', 'lib/search/shared'].flatMap((from) =>
    [...LAYERS.filter((to) => to !== 'lib/search'), 'lib/search/build'].map((to) => [from, to]),
  );
  expect(refused([...forbidden, ['client', 'lib/search/shared']])).toEqual(forbidden);
});
