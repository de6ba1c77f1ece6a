import { createRequire } from 'node:module';
import tailwind from '@astrojs/tailwind';
import { defineConfig } from 'astro/config';

process.env.ASTRO_TELEMETRY_DISABLED = '1';

// Compiled by `npm run prepare`, so that Astro runs the very code that the command does.
const { default: pinpress } = await import(
  `file://${createRequire(import.meta.url).resolve('./build/integration.js')}`
);

export default defineConfig({ integrations: [pinpress(), tailwind({ applyBaseStyles: false })] });
