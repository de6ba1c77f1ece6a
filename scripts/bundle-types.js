import fs from 'node:fs';
import path from 'node:path';
import { PROJECT } from './source-hash.js';

const DECLARATIONS = path.join(PROJECT, 'build', 'declarations');
const ENTRIES = ['index.d.ts', 'astro/index.d.ts'];

/** @type {(specifier: string) => boolean} */
function isInstalledWithUs(specifier) {
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'));
  return (
    specifier.startsWith('node:') || Object.keys(dependencies).some((name) => `${specifier}/`.startsWith(`${name}/`))
  );
}

/**
 * Reduces what `tsc` wrote to the types that the entry points use. The rest name bundled libraries, which a user lacks.
 * @type {() => Promise<void>}
 */
export async function bundleTypes() {
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')]);
  for (const entry of ENTRIES) {
    const bundle = await rollup({
      input: path.join(DECLARATIONS, entry),
      external: (id) => !id.startsWith('.') && !path.isAbsolute(id),
      treeshake: { moduleSideEffects: false },
      plugins: [dts()],
    });
    const { output } = await bundle.write({ file: path.join(PROJECT, 'build', 'types', entry) });
    const lacking = output[0].imports.filter((specifier) => !isInstalledWithUs(specifier));
    if (lacking.length > 0)
      throw new Error(`The types of ${entry} import ${lacking.join(', ')}. Export no such type, or add a dependency.`);
  }
  fs.rmSync(DECLARATIONS, { recursive: true });
}
