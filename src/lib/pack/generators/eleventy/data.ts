// Eleventy's data cascade: global data, then each folder's data file, then the template's own.
import path from 'node:path';
import { certainFields, type Fields, fieldsOf, parseFields } from '../../front-matter/parse.ts';
import type { Call } from '../../script/evaluate.ts';
import { Computed, type Data, formOf, isData, optionsOf, resultOf, textsOf } from '../../script/values.ts';
import type { Listing } from '../../source/files.ts';
import type { ProjectScripts } from '../shared/project-scripts.ts';
import { argumentsOf } from './settings.ts';

/** The weakest first. */
const DATA_ENDINGS = ['', '.11tydata'].flatMap((suffix) =>
  ['yaml', 'yml', 'json', ...(suffix ? ['mjs', 'cjs', 'js', 'ts'] : [])].map((extension) => `${suffix}.${extension}`),
);
const GLOBAL_KEYS = ['draft', 'permalink', 'eleventyComputed', 'eleventyExcludeFromCollections'];
/** What the usual recipe for drafts reads. Any other field could be a draft mark of the blog's own. */
const RECIPE_FIELD = /^(draft|date|page|permalink|title|slug|tags|eleventy\w*)$/;

/** The text of one call, up to the next of the settings' methods. */
const PREPROCESSOR_CALL = /\.addPreprocessor\b(?:(?!\.(?:add|set)[A-Z])[\s\S])*/g;

/** Whether a data file's code withholds nothing but what says `draft`, which is withheld in any case. */
function isDraftRecipe(source: string): boolean {
  const fieldsRead = [...source.matchAll(/\bdata\??\.(\w+)/g)].map(([, field = '']) => field);
  const unpacked = [...source.matchAll(/\(\{([\w\s,]+)\}\)/g)].flatMap(([, names = '']) => names.match(/\w+/g) ?? []);
  const fields = [...fieldsRead, ...unpacked];
  return fields.includes('draft') && fields.every((field) => RECIPE_FIELD.test(field));
}

/** Whether a preprocessor in the settings, whose text is `source`, can drop a post that does not say `draft`. */
export function hidesByOwnRule(calls: Call[], source: string): boolean {
  const results = argumentsOf(calls, '.addPreprocessor').flatMap(([, , handler]) => optionsOf(resultOf(handler)));
  const handlers = source.match(PREPROCESSOR_CALL) ?? [];
  const dropping = handlers.filter((handler) => /\bfalse\b/.test(handler));
  return results.includes(false) && (dropping.length === 0 || !dropping.every(isDraftRecipe));
}

/** The address that the recipe gives to a post that is no draft, if it is not the post's own. */
const publicPermalink = (permalink: unknown): unknown =>
  optionsOf(resultOf(permalink)).find((option) => typeof option === 'string' || formOf(option)?.kind === 'text');

function withoutDraftRecipe(data: Data): Data {
  const settled = { ...data };
  if (isData(data.eleventyComputed)) settled.eleventyComputed = withoutDraftRecipe(data.eleventyComputed);
  if (data.permalink instanceof Computed) settled.permalink = publicPermalink(data.permalink);
  if (settled.permalink === undefined) delete settled.permalink;
  return settled;
}

export class DataCascade {
  readonly #listing: Listing;
  readonly #scripts: ProjectScripts;
  readonly #input: string;
  readonly #dataFolder: string;
  readonly #byFile = new Map<string, Fields>();

  constructor(listing: Listing, scripts: ProjectScripts, folders: { input: string; data: string }) {
    this.#listing = listing;
    this.#scripts = scripts;
    this.#input = folders.input;
    this.#dataFolder = folders.data;
  }

  #valueOf(file: string): unknown {
    if (!/\.ya?ml$/.test(file)) return this.#scripts.value(file);
    return Object.fromEntries(parseFields(this.#listing.read(file), 'yaml'));
  }

  #globalFiles(name: string): string[] {
    const files = ['js', 'mjs', 'cjs', 'ts', 'json', 'yaml', 'yml'].map((end) => `${this.#dataFolder}${name}.${end}`);
    return files.filter((file) => this.#scripts.has(file));
  }

  /** The global data of this name. Throws `MalformedError` for broken YAML. */
  global(name: string): unknown {
    return this.#globalFiles(name).map((file) => this.#valueOf(file))[0];
  }

  /** `key` is given for a file that holds one field. */
  #fieldsOf(file: string, key?: string): Fields {
    const known = this.#byFile.get(file);
    if (known) return known;
    const data = key ? { [key]: this.#valueOf(file) } : this.#valueOf(file);
    const isRecipe = isData(data) && isDraftRecipe(this.#listing.read(file));
    const fields = certainFields(isRecipe ? withoutDraftRecipe(data) : data, file);
    this.#byFile.set(file, fields);
    return fields;
  }

  #layersOf(file: string): Fields[] {
    const { dir, name } = path.posix.parse(file);
    const folders = dir.split('/').map((_name, depth, names) => names.slice(0, depth + 1).join('/'));
    const inInput = folders.filter((folder) => folder && `${folder}/`.startsWith(this.#input));
    const stems = [...inInput.map((folder) => `${folder}/${path.posix.basename(folder)}`), path.posix.join(dir, name)];
    const local = stems.flatMap((stem) => DATA_ENDINGS.map((ending) => stem + ending));
    return [
      ...GLOBAL_KEYS.flatMap((key) => this.#globalFiles(key).map((source) => this.#fieldsOf(source, key))),
      ...local.filter((source) => this.#scripts.has(source)).map((source) => this.#fieldsOf(source)),
    ];
  }

  /** What a template inherits. Throws `MalformedError` if that could make it a draft, and cannot be read. */
  fieldsFor(file: string): Fields {
    const layers = this.#layersOf(file);
    const computed = layers.flatMap((layer) => [...fieldsOf(layer.get('eleventycomputed'))]);
    const fields: Fields = new Map(layers.flatMap((layer) => [...layer]));
    for (const [key, value] of computed) if (key === 'draft' || (key === 'permalink' && !value)) fields.set(key, value);
    if (computed.length > 0) fields.set('eleventycomputed', Object.fromEntries(computed));
    // A folder's tags gather a collection, and are no topics.
    fields.delete('tags');
    return fields;
  }

  isInCollection(file: string): boolean {
    return this.#layersOf(file).some((layer) => textsOf(layer.get('tags')).length > 0);
  }
}
