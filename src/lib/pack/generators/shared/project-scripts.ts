import path from 'node:path';
import { orFault } from '../../front-matter/parse.ts';
import type { WarnOfFile } from '../../report.ts';
import { readExpression, readScript, type Script } from '../../script/read-script.ts';
import { type Data, isData, resultOf, settingText, textsOf, UNKNOWN, valueAt } from '../../script/values.ts';
import type { Listing } from '../../source/files.ts';

const ENDINGS = ['', '.ts', '.js', '.mjs', '.cjs', '.mts', '.json', '/index.ts', '/index.js'];
const SCRIPT_OR_JSON = /\.([cm]?[jt]s|json)$/;
/** Settings import a few constants, and beyond them the whole of a theme. */
const DEEPEST_IMPORT = 3;

/** A folder's path as a prefix of its files' paths: `./src` gives `src/`, and `.` gives `''`. It may lead out of the top. */
export const joinFolder = (...parts: string[]): string => path.posix.join('.', ...parts, '/').replace(/^\.\/$/, '');

/** The scripts and JSON files of one project, with the imports between them. */
export class ProjectScripts {
  /** From `tsconfig.json`: folders by the prefix that stands for them. */
  readonly pathAliases: Record<string, string> = {};
  readonly #listing: Listing;
  readonly #warn: WarnOfFile;
  readonly #files: Set<string>;
  readonly #scripts = new Map<string, Script | undefined>();
  readonly #fileAliases = new Map<string, string>();

  constructor(listing: Listing, warn: WarnOfFile) {
    this.#listing = listing;
    this.#warn = warn;
    this.#files = new Set([...listing.top, ...listing.paths]);
    const options = valueAt(
      this.value(this.has('tsconfig.json') ? 'tsconfig.json' : 'jsconfig.json'),
      'compilerOptions',
    );
    const base = settingText(valueAt(options, 'baseUrl')) ?? '.';
    const paths = valueAt(options, 'paths');
    for (const [alias, targets] of Object.entries(isData(paths) ? paths : {})) {
      const [target = ''] = textsOf(targets);
      if (alias.endsWith('*')) this.pathAliases[alias.slice(0, -1)] = joinFolder(base, target.replace(/\*.*/, ''));
      else this.#fileAliases.set(alias, path.posix.join(base, target));
    }
  }

  has(file: string): boolean {
    return this.#files.has(file);
  }

  /** Nothing if the file is absent, or cannot be read; the second is a warning. */
  script(file: string, depth = 0): Script | undefined {
    if (this.#scripts.has(file) || !this.has(file)) return this.#scripts.get(file);
    // Set first, so that a circle of imports ends.
    this.#scripts.set(file, undefined);
    const source = this.#listing.read(file);
    const script = orFault(() =>
      file.endsWith('.json')
        ? { exports: { default: readExpression(source) }, variables: {}, calls: [] }
        : readScript(source, (specifier) => this.#import(specifier, file, depth + 1)),
    );
    if (!(script instanceof Error)) this.#scripts.set(file, script);
    else if (depth === 0) {
      const reason = `it cannot be read, so its settings are not used (${script.message})`;
      this.#warn({ code: 'unreadable-settings', file, line: script.line, reason });
    }
    return this.#scripts.get(file);
  }

  /** A file's default export, or what that returns; failing that, its named exports. */
  value(file: string): unknown {
    if (!this.has(file)) return undefined;
    const exports = this.script(file)?.exports;
    if (!exports) return UNKNOWN;
    return 'default' in exports ? resultOf(exports.default) : exports;
  }

  #import(specifier: string, importer: string, depth: number): Data | undefined {
    const stem = this.#pathOf(specifier, importer);
    if (depth > DEEPEST_IMPORT) return undefined;
    const candidates = [...ENDINGS.map((ending) => stem + ending), stem.replace(/\.js$/, '.ts')];
    const file = candidates.find((candidate) => SCRIPT_OR_JSON.test(candidate) && this.has(candidate));
    return file === undefined ? undefined : this.script(file, depth)?.exports;
  }

  #pathOf(specifier: string, importer: string): string {
    if (specifier.startsWith('.')) return path.posix.join(path.posix.dirname(importer), specifier);
    const alias = Object.keys(this.pathAliases).find((prefix) => specifier.startsWith(prefix));
    const aliased = alias === undefined ? specifier : this.pathAliases[alias] + specifier.slice(alias.length);
    return this.#fileAliases.get(specifier) ?? aliased;
  }
}
