import { type Fields, fieldsOf, splitFrontMatter } from '../../front-matter/parse.ts';

/** Groups: the key and the value. */
const HEADER_LINE = /^ {0,3}([\w-]+):\s*(.*)$/;
const CONTINUATION = /^( {4}|\t)\s*\S/;
const KNOWN_KEYS = ['title', 'date', 'slug', 'status'];
const WITHHOLDING_STATUS = /^ *status:[ \t]*(?!published\s*$)(\w+)\s*$/im;

const firstParagraph = (text: string): string => text.trimStart().split(/\n\s*\n/, 1)[0] ?? '';

/** The `Key: value` lines that open a file, as Python-Markdown reads them. */
function splitHeader(text: string): { fields: Fields; body: string } | undefined {
  const lines = text.replace(/^\s*\n/, '').split('\n');
  const end = lines.findIndex((line, index) => !HEADER_LINE.test(line) && !(index > 0 && CONTINUATION.test(line)));
  const header = end < 0 ? lines : lines.slice(0, end);
  const entries = header
    .join('\n')
    .split(/\n(?! {4}|\t)/)
    .map((entry) => {
      const [first = '', ...rest] = entry.split('\n');
      const [, key = '', value = ''] = HEADER_LINE.exec(first) ?? [];
      const parts = [value, ...rest].map((part) => part.trim()).filter(Boolean);
      return { key, value: parts.join(/^(tags|authors)$/i.test(key) ? ', ' : ' ') };
    });
  const stated = entries.filter(({ value }) => value).map(({ key, value }) => [key, value]);
  // Of two lines with one key, the first counts.
  const fields = fieldsOf(Object.fromEntries(stated.reverse()));
  if (!KNOWN_KEYS.some((key) => fields.has(key))) return undefined;
  // A mark counts even where a second one, or a badly wrapped line above it, hid it from Pelican.
  const status = WITHHOLDING_STATUS.exec(firstParagraph(text))?.[1];
  if (status) fields.set('status', status);
  const body = lines.slice(header.length).join('\n');
  return { fields, body: body.replace(/^(---|\.\.\.)[ \t]*(\n|$)/, '') };
}

/** A file's header, with or without fences. In Pelican, a space does not end a tag. */
export function splitPelicanFile(text: string): { fields: Fields; body: string } {
  const { fields, body } = splitHeader(text) ?? splitFrontMatter(text);
  const tags = fields.get('tags');
  if (typeof tags === 'string') fields.set('tags', tags.split(tags.includes(';') ? ';' : ','));
  // An empty status must not replace the blog's default, which may be "draft".
  if (!fields.get('status')) fields.delete('status');
  return { fields, body };
}

/** Hexo's header has no opening fence either, but it has a closing one. */
export function hasPelicanHeader(text: string): boolean {
  const fields = splitHeader(text)?.fields ?? new Map();
  return fields.has('title') && fields.size > 1 && !/^---/m.test(firstParagraph(text));
}
