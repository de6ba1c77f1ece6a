import fs from 'node:fs';
import { pastLimit } from '../../config/limits.ts';
import type { Settings } from '../../config/settings.ts';
import { MalformedError } from '../../support/errors.ts';
import { fingerprint } from '../../support/hash.ts';
import { printable } from '../../support/text.ts';
import { rejectStrayDraftMark, splitBareHeader } from '../front-matter/bare-header.ts';
import { type Fields, fieldsOrNone, splitFrontMatter } from '../front-matter/parse.ts';
import type { SourceFile } from '../generators/blog-rules.ts';
import { type FileVersion, inspect } from '../record/versions.ts';
import { decodeText } from './encoding.ts';
import type { PackSource } from './folder.ts';

/** A file that has been decoded and taken apart. */
export interface SourceText extends SourceFile {
  /** What the file says in front matter of the kinds that every generator has. A post's URL is made from this alone. */
  commonFields: Fields;
  /** These two make up `fields`. */
  ownFields: Fields;
  inheritedFields: Fields;
  version: FileVersion;
  body: string;
  /** The encoding, where that had to be worked out. */
  guessedEncoding: string | undefined;
}

export function inherit(inherited: Fields, own: Fields): Fields {
  return inherited.size > 0 ? new Map([...inherited, ...own]) : own;
}

/** Throws `MalformedError` where the file cannot be read, and so may be a draft for all that can be told. */
export async function readSourceText(
  folder: PackSource,
  file: string,
  { limits, encoding }: Pick<Settings, 'limits' | 'encoding'>,
): Promise<SourceText> {
  const { size, stamp } = inspect(folder.onDisk(file));
  if (size > limits.jsonBytes / 2)
    throw new MalformedError(pastLimit('it is too long for an article', 'jsonBytes', limits));
  const bytes = fs.readFileSync(folder.onDisk(file));
  const decoded = await decodeText(bytes, encoding);
  const text = printable(decoded.text.replace(/^\ufeff+/, ''));
  const inOwnKind = folder.rules.splitFrontMatter?.(text) ?? splitBareHeader(text);
  const { fields, body } = inOwnKind ?? splitFrontMatter(text);
  if (fields.size === 0) rejectStrayDraftMark(body);
  const inheritedFields = folder.rules.inheritedFields?.(file) ?? new Map();
  return {
    file,
    fields: inherit(inheritedFields, fields),
    ownFields: fields,
    inheritedFields,
    version: { size, stamp, hash: fingerprint(bytes) },
    commonFields: inOwnKind ? fieldsOrNone(() => splitFrontMatter(text).fields) : fields,
    body,
    guessedEncoding: decoded.guessed,
  };
}
