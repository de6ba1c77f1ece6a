import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { isObject } from '../archive/schemas.ts';
import { errorCode, MalformedError, messageOf } from '../support/errors.ts';

/** Keys are in lower case, with no `_` or `-`. */
export type Fields = Map<string, unknown>;

/** Groups: the fence, the language named after it, and what lies between it and the closing fence. */
const FENCED = /^\s*(---|\+\+\+|;;;)(yaml|toml|json|js)?[ \t]*\n(?:([\s\S]*?)\n)??(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const OPENS_FRONT_MATTER = /^(---|\+\+\+)[ \t]*\n["']?\w+["']?\s*[:=]/;
const LANGUAGE_OF_FENCE: Record<string, string> = { '+++': 'toml', ';;;': 'json' };
/** Text between two rules at the top of a file is front matter only if it has a key. */
const HAS_KEY = /^\s*["']?[\p{L}_][^\s:=]*["']?\s*[:=]|^\s*\{/mu;

/** Every value is read as text, so that a title of 1.10 or a tag of 007 stays as written. */
const YAML_OPTIONS = { schema: 'failsafe', uniqueKeys: false, logLevel: 'error' } as const;
/** A line that is neither a key, an item nor a comment. */
const RUN_ON_LINE = /^(?![\s#-]|[^:\n]+:(\s|$))(?=.)/gm;

function readYaml(source: string): unknown {
  try {
    return parseYaml(source, YAML_OPTIONS);
  } catch (error) {
    // Jekyll's parser lets a quoted value or a list run on without indentation.
    if (!['MISSING_CHAR', 'BAD_INDENT'].includes(errorCode(error) ?? '') || !/: +["'[]/.test(source)) throw error;
    return parseYaml(source.replace(RUN_ON_LINE, '  '), YAML_OPTIONS);
  }
}

const PARSERS: Record<string, (source: string) => unknown> = {
  yaml: readYaml,
  toml: parseToml,
  json: (source) => JSON.parse(source.trim().startsWith('{') ? source : `{${source}}`),
  js: () => {
    throw new Error('pinpress runs no code from a folder');
  },
};

export function fieldsOf(value: unknown): Fields {
  return new Map(
    Object.entries(isObject(value) ? value : {}).map(([key, inner]) => [key.toLowerCase().replace(/[-_]/g, ''), inner]),
  );
}

export function parseFields(source: string, language: string): Fields {
  try {
    return fieldsOf(PARSERS[language]?.(source));
  } catch (error) {
    throw new MalformedError(
      `its ${language.toUpperCase()} front matter cannot be read (${messageOf(error).split('\n')[0]?.replace(/:$/, '')})`,
    );
  }
}

/** Hugo's JSON front matter has no fence: it ends where the object does. */
function leadingJson(text: string): { fields: Fields; body: string } | undefined {
  if (!/^\s*\{\s*"/.test(text)) return undefined;
  for (const { index } of [...text.matchAll(/\}[ \t]*$/gm)].slice(0, 100)) {
    try {
      return { fields: fieldsOf(JSON.parse(text.slice(0, index + 1))), body: text.slice(index + 1) };
    } catch {}
  }
  throw new MalformedError('its JSON front matter cannot be read');
}

/** Separates a file's YAML, TOML or JSON front matter from its text. */
export function splitFrontMatter(text: string): { fields: Fields; body: string } {
  const [whole, fence, named, source = ''] = FENCED.exec(text) ?? [];
  if (!whole && OPENS_FRONT_MATTER.test(text))
    throw new MalformedError(`its front matter has no closing ${text.slice(0, 3)}`);
  if (!whole || (source.replace(/^#.*/gm, '').trim() && !HAS_KEY.test(source)))
    return leadingJson(text) ?? { fields: new Map(), body: text };
  const language = named ?? LANGUAGE_OF_FENCE[fence ?? ''] ?? 'yaml';
  // The blank line stands for the fence, so that a message's line numbers are the file's.
  return { fields: parseFields(`\n${source}`, language), body: text.slice(whole.length) };
}

/** A generator's file that we cannot read says nothing, as a post's own front matter still can. */
export function fieldsOrNone(read: () => Fields): Fields {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedError) return new Map();
    throw error;
  }
}

function scalarText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'object' ? '' : String(value ?? '').trim();
}

/** The first of `keys` that holds a single value, as text. */
export function textIn(fields: Fields, ...keys: string[]): string | undefined {
  const texts = keys.map((key) => scalarText(fields.get(key)));
  return texts.find((text) => text && !/^(null|~)$/.test(text));
}

export const isYes = (fields: Fields, key: string): boolean => /^(true|yes|on|1)$/i.test(textIn(fields, key) ?? '');
export const isNo = (fields: Fields, key: string): boolean => /^(false|no|off|0)$/i.test(textIn(fields, key) ?? '');

/** A list, or a string of items apart by commas or, with no comma, by spaces. */
export function listIn(fields: Fields, key: string): string[] {
  const value = fields.get(key);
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
