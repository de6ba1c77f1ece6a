// Makes `build/`: the command and the library, their types, the theme, the notices, and what `generate.ts` writes.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { bundleTypes } from './bundle-types.js';
import { noticesFor } from './notices.js';
import { PROJECT, STAMP_FILE, sourceHash } from './source-hash.js';

const BUILD = path.join(PROJECT, 'build');
const hash = sourceHash();
// npm asks again each time that it installs or packs. To force a compile, delete `build/`.
if (fs.existsSync(STAMP_FILE) && fs.readFileSync(STAMP_FILE, 'utf8') === hash) process.exit(0);

/** @type {(...args: string[]) => Promise<unknown>} */
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: PROJECT });

fs.rmSync(BUILD, { recursive: true, force: true });

// Libraries are bundled: start-up is quicker, and a site's bytes cannot follow whichever versions an install resolves.
const { metafile } = await build({
  absWorkingDir: PROJECT,
  entryPoints: {
    index: 'src/index.ts',
    astro: 'src/astro/index.ts',
    'astro-load': 'src/astro/load.ts',
    cli: 'src/cli/main.ts',
    integration: 'src/integration.ts',
    'compile-theme': 'src/cli/compile-theme.ts',
    'scan-worker': 'src/lib/render/output/scan-worker.ts',
    'compose-worker': 'src/lib/content/compose-worker.ts',
    generate: 'scripts/generate.ts',
  },
  outdir: BUILD,
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  external: ['astro', '@astrojs/tailwind', 'tailwindcss', 'esbuild', 'sharp'],
  define: { PINPRESS_SOURCE_HASH: JSON.stringify(hash) },
  banner: {
    js: "import{createRequire as pinpressRequire}from'node:module';const require=pinpressRequire(import.meta.url);",
  },
  logLevel: 'warning',
  metafile: true,
});
fs.writeFileSync(path.join(BUILD, 'THIRD-PARTY-NOTICES.txt'), noticesFor(metafile));

fs.copyFileSync(path.join(PROJECT, 'src/lib/dev/page-script.js'), path.join(BUILD, 'dev-page-script.js'));

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-theme-')));
try {
  await Promise.all([
    node(path.join(BUILD, 'generate.js')),
    node(path.join(BUILD, 'compile-theme.js'), scratch, path.join(BUILD, 'theme')),
    node(createRequire(import.meta.url).resolve('typescript/bin/tsc'), '-p', 'tsconfig.types.json').then(bundleTypes),
  ]);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
fs.rmSync(path.join(BUILD, 'generate.js'));
fs.writeFileSync(STAMP_FILE, hash);
