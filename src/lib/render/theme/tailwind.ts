import path from 'node:path';
import type { Config } from 'tailwindcss';
import loadConfig from 'tailwindcss/loadConfig.js';
import resolveConfig from 'tailwindcss/resolveConfig.js';
import { writeAtomically } from '../../support/files.ts';
import type { Stage } from './stage.ts';

export interface TailwindSetup {
  configFile: string;
  /** The stylesheets that every page loads. */
  styles: string[];
  safelist: NonNullable<Config['safelist']>;
}

const CLASS_SELECTOR = /\.((?:\\[\da-f]{1,6} ?|\\.|[\w-])+)/gi;
/** Groups: a code point, which is how a leading digit or a comma is written, or the character itself. */
const CSS_ESCAPE = /\\(?:([\da-f]{1,6}) ?|(.))/gi;
const MAX_CODE_POINT = 0x10ffff;
const MARKUP = /\.(astro|html|[cm]?[jt]sx?)$/;
const CONFIG = /^tailwind\.config\.[cm]?[jt]s$/;

/**
 * Tailwind gives its defaults again to every preset that names none, which would undo ours; so the user's presets are
 * told that they have none.
 */
function configSource(userConfig: string | undefined, overrides: object): string {
  return `const loaded = ${userConfig ? `require(${JSON.stringify(`./src/${userConfig}`)})` : '{}'};
const withoutDefaults = (given) => {
  const config = typeof given === 'function' ? given() : (given.default ?? given);
  return { ...config, presets: (config.presets ?? []).map(withoutDefaults) };
};
const user = withoutDefaults(loaded);
module.exports = { ...user, presets: [require('./tailwind.preset.cjs'), ...user.presets], ...${JSON.stringify(overrides)} };
`;
}

/** Writes the Tailwind configuration and the entry stylesheets of a staged theme. */
export function setUpTailwind({ root, userFiles, addedFiles }: Stage): TailwindSetup {
  const userConfig = userFiles.find((file) => CONFIG.test(file));
  const write = (name: string, text: string): string => {
    writeAtomically(path.join(root, name), text);
    return path.join(root, name);
  };
  // Relative to the configuration file, so that no character in the cache's path is taken for a pattern.
  const userMarkup = userFiles
    .filter((file) => MARKUP.test(file) && !CONFIG.test(file) && !file.startsWith('public/'))
    .map((file) => `./src/${file}`);
  const content = { relative: true, files: ['./src/{pages,layouts,components,client}/**/*.{astro,ts}', ...userMarkup] };
  const userImports = addedFiles
    .filter((file) => /^(styles\/)?[^/]+\.css$/.test(file))
    .map((file) => `@import ${JSON.stringify(`./src/${file}`)};\n`);
  const builtInImport = '@import "./src/styles/site.css";\n';

  const merged = write('merged.config.cjs', configSource(userConfig, { content }));
  const {
    prefix,
    separator,
    safelist = [],
  } = resolveConfig(loadConfig(merged)) as Pick<Config, 'prefix' | 'separator' | 'safelist'>;
  if (!prefix && separator === ':') {
    write('site.css', builtInImport + userImports.join(''));
    return { configFile: merged, styles: ['/site.css'], safelist };
  }
  // Our markup knows nothing of the user's prefix, so each side gets a pass of its own.
  write('prefixed.config.cjs', configSource(userConfig, { content, corePlugins: { preflight: false } }));
  write('site.css', builtInImport);
  write(
    'prefixed.css',
    `${userImports.join('')}@config "./prefixed.config.cjs";\n@tailwind base;\n@tailwind components;\n@tailwind utilities;\n`,
  );
  const configFile = write(
    'plain.config.cjs',
    configSource(userConfig, { content, prefix: '', separator: ':', safelist: [] }),
  );
  return { configFile, styles: ['/site.css', '/prefixed.css'], safelist };
}

function unescaped(selector: string): string {
  return selector.replace(CSS_ESCAPE, (_escape, hex: string | undefined, character: string) =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), MAX_CODE_POINT)) : character,
  );
}

/** The safelist as plain names: its strings, and each class in `css` that one of its patterns matches. */
export function safelistedClasses(safelist: TailwindSetup['safelist'], css: string): string[] {
  const withoutVariants = (name: string): string => name.replace(/^.*:/, '');
  const defined = Array.from(css.matchAll(CLASS_SELECTOR), ([, name = '']) => unescaped(name));
  const names = safelist.flatMap((entry) => {
    if (typeof entry === 'string') return [entry];
    // Unlike `test`, `search` keeps no state in a pattern that has the g flag.
    return defined.filter((name) => withoutVariants(name).search(entry.pattern) >= 0);
  });
  return [...new Set(names)].sort();
}
