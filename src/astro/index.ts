// `pinpress/astro`. Whatever is exported here keeps working in every later release.
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Loader } from 'astro/loaders';
import { BUILD_DIR, PACKAGE_DIR } from '../lib/config/installation.ts';
import type { LoaderOptions } from './options.ts';
import { postSchema } from './schema.ts';

export type { LoaderOptions };

/**
 * Vite runs this file, and would run whatever it imports. Astro closes that Vite before it calls a loader, after which
 * every `import()` fails; so the rest of pinpress is handed to Node.
 */
function importOutsideVite(): Promise<typeof import('./load.ts')> {
  const nativeImport = createRequire(import.meta.url)(path.join(PACKAGE_DIR, 'src', 'astro', 'native-import.cjs'));
  return nativeImport(pathToFileURL(path.join(BUILD_DIR, 'astro-load.js')).href);
}

/** A content loader that gives an Astro site the posts of a People Post archive, or of a folder of Markdown. */
export function pinpressLoader(options: LoaderOptions = {}): Loader {
  return {
    name: 'pinpress',
    schema: postSchema,
    load: async (context) => (await importOutsideVite()).load(options, context),
  };
}
