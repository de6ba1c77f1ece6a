import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AstroIntegration, AstroUserConfig } from 'astro';
import { patchAstro } from './astro-patches.ts';
import { ASSETS_DIR } from './theme.ts';

type Vite = NonNullable<AstroUserConfig['vite']>;

/** Astro's own `injectScript` quietly does nothing where the project's path has a bracket in it. */
function styleEveryPage(styles: string[]): {
  name: string;
  enforce: 'post';
  transform(code: string, id: string): string | undefined;
} {
  const imports = styles.map((file) => `import ${JSON.stringify(file)};`).join('');
  return {
    name: 'pinpress:style-every-page',
    enforce: 'post',
    transform: (code, id) => (/\/src\/pages\/[\w-]+\.astro$/.test(id) ? imports + code : undefined),
  };
}

function viteConfig(isBuild: boolean, styles: string[]): Vite {
  return {
    plugins: [patchAstro(isBuild), styleEveryPage(styles)],
    ssr: isBuild ? { noExternal: true } : {},
    // A stylesheet would otherwise be named after the first page that uses it.
    build: { assetsInlineLimit: 0, rollupOptions: { output: { assetFileNames: `${ASSETS_DIR}/[hash][extname]` } } },
    // Stated, so that a clone's tsconfig.json cannot make `astro build` give other scripts than the command.
    esbuild: { tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } } },
    worker: { format: 'es' },
    experimental: { renderBuiltUrl: (_file, { ssr }) => (ssr ? undefined : { relative: true }) },
  };
}

/** Makes Astro build the theme as a server bundle in `outDir`. `styles` are loaded by every page, in this order. */
export function themeCompiler(outDir: string, styles: string[] = ['/src/styles/site.css']): AstroIntegration {
  return {
    name: 'pinpress:theme',
    hooks: {
      'astro:config:setup'({ command, updateConfig }) {
        const out = pathToFileURL(outDir + path.sep);
        const build = {
          assets: ASSETS_DIR,
          inlineStylesheets: 'never',
          client: new URL('client/', out),
          server: new URL('server/', out),
        } as const;
        updateConfig({
          output: 'server',
          adapter: { name: 'pinpress', hooks: {} },
          outDir: out,
          build,
          image: { service: { entrypoint: 'astro/assets/services/noop', config: {} } },
          security: { checkOrigin: false },
          devToolbar: { enabled: false },
          vite: viteConfig(command === 'build', styles),
        });
      },
      'astro:config:done'({ config, setAdapter }) {
        setAdapter({
          name: 'pinpress',
          serverEntrypoint: fileURLToPath(new URL('lib/render/theme/adapter.ts', config.srcDir)),
          exports: ['render'],
          supportedAstroFeatures: {
            serverOutput: 'stable',
            sharpImageService: { support: 'limited', message: '', suppress: 'all' },
          },
        });
      },
    },
  };
}
