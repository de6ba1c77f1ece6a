import { parse } from 'yaml';
import { isObject } from '../../archive/schemas.ts';
import { orNothing } from '../../support/or-nothing.ts';
import { readSimpleYaml } from './simple-yaml.ts';

/** Every value is read as text, so that a title of 1.10 or a tag of 007 stays as written. */
const OPTIONS = { schema: 'failsafe', uniqueKeys: false, merge: true, logLevel: 'error' } as const;
/** A line that is neither a key, an item nor a comment. */
const RUN_ON_LINE = /^(?![\s#-]|[^:\n]+:(\s|$))(?=.)/gm;
/** A key with no space after its colon, or with a full-width colon. */
const CRAMPED_KEY = /^([A-Za-z_][\w-]*)(?::(?!\s|\/\/|$)|：|:[\u00a0\u3000])/gm;
/** Groups: a key at the top level, and the value on its line. */
const ONE_LINE_ENTRY = /^([\w-]+): +(\S.*)$/gm;
const CLOSER: Record<string, string> = { '"': '"', "'": "'", '[': ']', '{': '}' };

const tryParse = (source: string): unknown => orNothing(() => parse(source, OPTIONS));

/** Quotes a value such as `Rust: a tour`, `@home` or `[Notes] Week 1`, which its writer meant as text. */
function quoteIfBroken(line: string, key: string, written: string): string {
  const value = written.trimEnd();
  const closer = CLOSER[value.charAt(0)];
  const runsOn = closer !== undefined && !value.includes(closer, 1);
  // A broken draft mark, read as text, would say "not a draft".
  if (runsOn || /draft|publish|private/i.test(key) || tryParse(line) !== undefined) return line;
  return `${key}: ${JSON.stringify(value.replace(/^(["'])(.*)\1$/, '$2'))}`;
}

/** Each mends one thing that some generator's parser lets pass. They are tried in turn, each on top of the last. */
const REPAIRS: ((source: string) => string)[] = [
  (source) => source.replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '  ')),
  (source) => source.replace(CRAMPED_KEY, '$1: '),
  (source) => (/: +["'[]/.test(source) ? source.replace(RUN_ON_LINE, '  ') : source),
  (source) => source.replace(ONE_LINE_ENTRY, quoteIfBroken),
];

/** Reads YAML as Hugo does: values have types, and nothing is mended. */
export const readStrictYaml = (source: string): unknown => parse(source, { ...OPTIONS, schema: 'core' });

/** Reads YAML as people write it. What cannot be mended throws the parser's error for the text as written. */
export function readYaml(source: string): unknown {
  const value = readSimpleYaml(source) ?? tryParse(source);
  if (isObject(value)) return value;
  let mended = source;
  for (const repair of REPAIRS) {
    mended = repair(mended);
    const repaired = tryParse(mended);
    if (isObject(repaired)) return repaired;
  }
  return parse(source, OPTIONS);
}
