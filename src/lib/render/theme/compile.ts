import path from 'node:path';
import { writeAtomically } from '../../support/files.ts';
import { themeCompiler } from './astro-setup.ts';
import { collectTheme } from './collect.ts';
import { stageTheme } from './stage.ts';
import { setUpTailwind } from './tailwind.ts';

/** Compiles the built-in theme, with `themeDir` laid over it, into `out`. Takes over the process's folder and environment. */
export async function compileTheme(scratch: string, out: string, themeDir?: string): Promise<void> {
  const stage = stageTheme(scratch, themeDir);
  const { root } = stage;
  const astroOut = path.join(root, 'out');
  process.chdir(root);
  // These would let the user's environment reach the theme's bytes.
  for (const name of Object.keys(process.env))
    if (/^(BROWSERSLIST|PUBLIC_|VITE_|AUTOPREFIXER|TAILWIND)/.test(name)) delete process.env[name];
  Object.assign(process.env, {
    ASTRO_TELEMETRY_DISABLED: '1',
    NODE_ENV: 'production',
    BROWSERSLIST_IGNORE_OLD_DATA: '1',
  });

  const { configFile, styles, safelist } = setUpTailwind(stage);
  const [{ build }, { default: tailwind }] = await Promise.all([import('astro'), import('@astrojs/tailwind')]);
  await build({
    root,
    configFile: false,
    logLevel: 'silent',
    publicDir: path.join(root, 'src', 'public'),
    integrations: [themeCompiler(astroOut, styles), tailwind({ configFile, applyBaseStyles: false })],
  });
  for (const file of await collectTheme(astroOut, safelist)) writeAtomically(path.join(out, file.path), file.content);
}
