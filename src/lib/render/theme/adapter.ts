import type { SSRManifest } from 'astro';
import { App } from 'astro/app';

/** The entry of the server bundle: all that a compiled theme exports. */
export function createExports(manifest: SSRManifest): { app: App } {
  return { app: new App(manifest, false) };
}
