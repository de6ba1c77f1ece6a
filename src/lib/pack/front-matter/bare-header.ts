// Front matter that lacks its fences, where no generator's settings say how to read it: a Pelican or Hexo blog's
// content folder may be given alone.

import { malformedError } from '../../support/errors.ts';
import { lineOf } from '../report.ts';
import { type Fields, fieldsOf, parseFields } from './parse.ts';

/** Groups: `Key: value` lines with what is indented or listed under them, and the rule that closes them. */
const HEADER = /^\s*((?:[\w-]+:(?:[ \t\u00a0].*)?\n(?:(?:[ \t]+\S|- ).*\n)*)+)(?:(-{3,})[ \t]*(?:\n|$)|[ \t]*\n|$)/;
/** Groups: a key, and its value with the lines that continue it. */
const ENTRY = /^([\w-]+):(.*(?:\n[ \t]+\S.*)*)/gm;
const MAX_HEADER = 10_000;
const HEADING_OR_CODE = /^(#{1,6} |```|~~~)/m;
const IS = `["']? *[:=：][ \\t\\u00a0]*["']?`;
const MARKS = `(draft|private)${IS}(true|yes)|publish(ed)?${IS}(false|no)|status${IS}(draft|private)`;
/** A line of YAML, TOML, JSON or reStructuredText that withholds a file. */
const DRAFT_MARK = new RegExp(`^(<!-- *|\\.\\. |:)?["']?(${MARKS})["']?,? *(-->|#.*)?[ \\t]*$`, 'im');

function entriesOf(header: string): Fields {
  const entries = [...header.matchAll(ENTRY)].map(([, key, value = '']) => [key, value.trim()]);
  return fieldsOf(Object.fromEntries(entries));
}

/** A note may open with lines such as `Date:` and `Present:` too, so a header must have both a title and a date. */
export function splitBareHeader(text: string): { fields: Fields; body: string } | undefined {
  const [whole, header = '', closingRule] = HEADER.exec(text.slice(0, MAX_HEADER)) ?? [];
  const entries = entriesOf(header);
  if (!whole || !entries.has('title') || !entries.has('date')) return undefined;
  return {
    fields: closingRule ? parseFields(header, 'yaml', lineOf(text, header)) : entries,
    body: text.slice(whole.length),
  };
}

/** For a file in which no front matter was found. Throws `MalformedError` if it opens with a draft mark all the same. */
export function rejectStrayDraftMark(body: string, text: string): void {
  const [opening = ''] = body.slice(0, MAX_HEADER).split(HEADING_OR_CODE, 1);
  const mark = DRAFT_MARK.exec(opening)?.[0].trim();
  if (!mark) return;
  const message = `it may be a draft: it says "${mark}" outside front matter; remove that line to publish it`;
  throw malformedError('skipped-maybe-draft', message, undefined, { line: lineOf(text, mark) });
}
