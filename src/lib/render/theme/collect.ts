import path from 'node:path';
import { build } from 'esbuild';
import type { NamedBytes } from '../../storage/cache.ts';
import { readFolder } from '../../support/files.ts';
import { safelistedClasses, type TailwindSetup } from './tailwind.ts';
import { CLASSES_FILE, SERVER_FILE, STATIC } from './theme.ts';

/** Turns Astro's output folder into a compiled theme, whose server is one file with no imports but Node's. */
export async function collectTheme(astroOut: string, safelist: TailwindSetup['safelist'] = []): Promise<NamedBytes[]> {
  const entryPoints = [path.join(astroOut, 'server', 'entry.mjs')];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    write: false,
    minify: true,
    format: 'esm',
    platform: 'node',
    logLevel: 'silent',
  });
  const files = readFolder(path.join(astroOut, 'client'));
  const css = files.filter((file) => file.path.endsWith('.css')).map(({ content }) => Buffer.from(content).toString());
  return [
    // Without a name, every line of a stack trace would quote the whole module as its URL.
    { path: SERVER_FILE, content: Buffer.from(`${outputFiles[0]?.text}\n//# sourceURL=pinpress-theme\n`) },
    { path: CLASSES_FILE, content: Buffer.from(JSON.stringify(safelistedClasses(safelist, css.join('')))) },
    ...files.map((file) => ({ ...file, path: STATIC + file.path })),
  ];
}
