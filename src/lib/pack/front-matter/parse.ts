import { parse as parseToml } from 'smol-toml';
import { isObject } from '../../archive/schemas.ts';
import { MalformedError, malformedError, messageOf } from '../../support/errors.ts';
import { lineOf } from '../report.ts';
import { readExpression, readScript } from '../script/read-script.ts';
import { Computed, formOf, OTHER_KEYS, optionsOf, resultOf } from '../script/values.ts';
import { readYaml } from './yaml.ts';

/** Keys are in lower case, with no `_` or `-`. */
export type Fields = Map<string, unknown>;

/** Groups: the fence, the language named after it, and what lies between it and the closing fence. */
const FENCED =
  /^\s*(---|\+\+\+|;;;)(?:[ \t]*(ya?ml|toml|json|js|javascript|node))?[ \t]*\n(?:([\s\S]*?)\n)??(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const OPENS_FRONT_MATTER = /^(---|\+\+\+)([ \t]*\n["']?\w+["']?\s*[:=]|(js|javascript|node|json|ya?ml|toml|coffee)\n)/;
const LANGUAGE_OF_FENCE: Record<string, string> = { '+++': 'toml', ';;;': 'json' };
/** Text between two rules at the top of a file is front matter only if it has a key. */
const HAS_KEY = /^\s*["']?[\p{L}_][^\s:=]*["']?\s*[:=]|^\s*\{|^[a-z]+：/mu;

/** The keys that say whether a file is public. */
const PRIVACY_KEYS = 'draft published publish private password status visibility permalink'.split(' ');
/** A line that withholds a file. Groups: the key and value of a mark that says yes, or of one that says no. */
const DRAFT_MARK = /^(?:(draft|private) *: *(true|yes)|(published?) *: *(false|no))[ \t]*(?:#.*)?$/gim;
const OPENS_WITH_OBJECT = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*[{(]/;

/** Eleventy's JavaScript front matter is one object, or statements whose variables are the fields. */
function readJavaScript(source: string): unknown {
  if (OPENS_WITH_OBJECT.test(source)) return readExpression(source);
  const { variables, exports } = readScript(source);
  return 'default' in exports ? resultOf(exports.default) : variables;
}

const PARSERS: Record<string, (source: string) => unknown> = {
  yaml: readYaml,
  yml: readYaml,
  toml: parseToml,
  json: (source) => JSON.parse(source.trim().startsWith('{') ? source : `{${source}}`),
  js: readJavaScript,
  javascript: readJavaScript,
  node: readJavaScript,
};

export const fieldKey = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

export function fieldsOf(value: unknown): Fields {
  if (!isObject(value)) return new Map();
  return new Map(Object.entries(value).map(([key, inner]) => [fieldKey(key), inner]));
}

/** A permalink that is sure to be text gives a page, whatever the text. */
const isSurelyText = (value: unknown): boolean =>
  optionsOf(resultOf(value)).every((option) => typeof option === 'string' || formOf(option)?.kind === 'text');

/** The fields of a script's value. Throws `MalformedError` if only running it would tell whether `whose` file is public. */
export function certainFields(value: unknown, whose: string): Fields {
  const fields = fieldsOf(value);
  const computedKey = [fields, fieldsOf(fields.get('eleventycomputed'))]
    .flatMap((from) => [...from].filter(([key, inner]) => PRIVACY_KEYS.includes(key) && inner instanceof Computed))
    .find(([key, inner]) => key !== 'permalink' || !isSurelyText(inner))?.[0];
  if (!computedKey && !(value instanceof Computed) && !fields.has(OTHER_KEYS)) return fields;
  throw malformedError(
    'skipped-maybe-draft',
    `it may be a draft: ${whose} computes ${computedKey ?? 'its fields'}, and no code is run; write the value out`,
  );
}

/** What the parser of any of these languages says is wrong, and on which line. */
export function syntaxFault(error: unknown): { message: string; line: number | undefined } {
  const { line, linePos } = error as { line?: number; linePos?: { line: number }[] };
  return { message: messageOf(error).replace(/:?(\n.*)?$/s, ''), line: line ?? linePos?.[0]?.line };
}

function badFrontMatter(message: string, line: number | undefined): MalformedError {
  return malformedError('skipped-bad-front-matter', message, undefined, { line });
}

function parseValue(source: string, language: string, firstLine: number | undefined): unknown {
  try {
    return PARSERS[language]?.(source);
  } catch (error) {
    const { message, line = 1 } = syntaxFault(error);
    const lineInFile = firstLine && firstLine + line - 1;
    throw badFrontMatter(`its ${language.toUpperCase()} front matter cannot be read (${message})`, lineInFile);
  }
}

/** `firstLine` is where `source` starts in a post's file. Without it, an error names no line. */
export function parseFields(source: string, language: string, firstLine?: number): Fields {
  const fields = certainFields(parseValue(source, language, firstLine), 'its front matter');
  if (PARSERS[language] !== readYaml) return fields;
  // A mark counts even where a second key of its name, or a stray quotation mark, hides it from the parser.
  for (const [, yesKey, yes, noKey = '', no] of source.matchAll(DRAFT_MARK))
    fields.set((yesKey ?? noKey).toLowerCase(), yes ?? no);
  return fields;
}

/** Hugo's JSON front matter has no fence: it ends where the object does. */
function leadingJson(text: string): { fields: Fields; body: string } | undefined {
  if (!/^\s*\{\s*"/.test(text)) return undefined;
  for (const { index } of [...text.matchAll(/\}[ \t]*$/gm)].slice(0, 100)) {
    try {
      return { fields: fieldsOf(JSON.parse(text.slice(0, index + 1))), body: text.slice(index + 1) };
    } catch {}
  }
  throw badFrontMatter('its JSON front matter cannot be read', lineOf(text, '{'));
}

/** Separates a file's YAML, TOML, JSON or JavaScript front matter from its text. */
export function splitFrontMatter(text: string): { fields: Fields; body: string } {
  const [whole, fence = '', named, source = ''] = FENCED.exec(text) ?? [];
  if (!whole && OPENS_FRONT_MATTER.test(text))
    throw badFrontMatter(`its front matter has no closing ${text.slice(0, 3)}`, 1);
  if (!whole || (!named && source.replace(/^#.*/gm, '').trim() && !HAS_KEY.test(source)))
    return leadingJson(text) ?? { fields: new Map(), body: text };
  const language = named ?? LANGUAGE_OF_FENCE[fence] ?? 'yaml';
  // The blank line stands for the fence, so that a message's line numbers are the file's.
  return { fields: parseFields(`\n${source}`, language, lineOf(text, fence)), body: text.slice(whole.length) };
}

/** What `read` gives, or the `MalformedError` that it throws. */
export function orFault<T>(read: () => T): T | MalformedError {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedError) return error;
    throw error;
  }
}

/** A generator's file that we cannot read says nothing, as a post's own front matter still can. */
export function fieldsOrNone(read: () => Fields): Fields {
  const fields = orFault(read);
  return fields instanceof Error ? new Map() : fields;
}

/** The front matter of a file that is not being read as a post. */
export const frontMatterOf = (text: string): Fields => fieldsOrNone(() => splitFrontMatter(text).fields);

/** A single value as text. Gives nothing for a list, a map, or one that is unset. */
export function scalarText(value: unknown): string | undefined {
  if (value instanceof Date) return value.toISOString();
  const text = typeof value === 'object' ? '' : String(value ?? '').trim();
  return text && text !== 'null' && text !== '~' ? text : undefined;
}

/** The first of `keys` that holds a single value, as text. */
export function textIn(fields: Fields, ...keys: string[]): string | undefined {
  return keys.map((key) => scalarText(fields.get(key))).find(Boolean);
}

export const isOn = (value: unknown): boolean => /^(true|yes|on|1)$/i.test(scalarText(value) ?? '');
export const isYes = (fields: Fields, key: string): boolean => isOn(fields.get(key));
export const isNo = (fields: Fields, key: string): boolean => /^(false|no|off|0)$/i.test(textIn(fields, key) ?? '');

/** A list, or a string of items apart by commas or, with no comma, by spaces. */
export function listIn(fields: Fields, key: string): string[] {
  const value = fields.get(key);
  if (value === undefined) return [];
  if (Array.isArray(value))
    return value
      .filter((item) => typeof item !== 'object')
      .map((item) => String(item).trim())
      .filter(Boolean);
  const text = textIn(fields, key) ?? '';
  return text
    .split(/[,，、;]/.test(text) ? /[,，、;]/ : /\s+/)
    .map((item) => item.trim())
    .filter(Boolean);
}
