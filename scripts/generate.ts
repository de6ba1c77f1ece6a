// The files of `build/` that pinpress's own code writes. `compile.js` bundles and runs this.
import path from 'node:path';
import * as z from 'zod';
import { BUILD_DIR } from '../src/lib/config/installation.ts';
import { settingsSchema } from '../src/lib/config/settings.ts';
import { Pagefind } from '../src/lib/render/search/pagefind.ts';
import { RUNTIME_DIR } from '../src/lib/render/search/segments.ts';
import { Cache } from '../src/lib/storage/cache.ts';
import { writeAtomically } from '../src/lib/support/files.ts';

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 2, 3]);
const HAS_NAME = 8;

/** A gzip header holds the time at which that platform's Pagefind was built. */
function withoutTimestamp(gzip: Buffer): Buffer {
  const body = gzip[3] === HAS_NAME ? gzip.indexOf(0, GZIP_HEADER.length) + 1 : GZIP_HEADER.length;
  return Buffer.concat([GZIP_HEADER, gzip.subarray(body)]);
}

/** Exports the private class that `src/client/pagefind.ts` uses; the reason is there. */
function exposeInstance(script: Buffer): string {
  if (!/\bPagefindInstance\s*=\s*class\b/.test(script.toString()))
    throw new Error('Pagefind no longer defines PagefindInstance; review src/client/pagefind.ts.');
  return `${script}\nexport{PagefindInstance};\n`;
}

const schema = { title: 'pinpress.config.json', ...z.toJSONSchema(settingsSchema, { io: 'input', target: 'draft-7' }) };
writeAtomically(path.join(BUILD_DIR, 'config.schema.json'), `${JSON.stringify(schema, null, 2)}\n`);

// Each platform's Pagefind carries its own build of the browser's files. Taken now, they are the package's wherever it runs.
const sample = [{ name: 'sample.html', html: '<html><body>sample</body></html>' }];
const runtime = await new Pagefind(new Cache(process.argv[2] as string), undefined).index(
  sample,
  /^(pagefind\.js|wasm\.en\.pagefind)$/,
);
for (const { path: file, content } of runtime) {
  const bytes = Buffer.from(content);
  const prepared = file.endsWith('.js') ? exposeInstance(bytes) : withoutTimestamp(bytes);
  writeAtomically(path.join(RUNTIME_DIR, file), prepared);
}
