import fs from 'node:fs';
import { pastLimit } from '../../config/limits.ts';
import type { Settings } from '../../config/settings.ts';
import { malformedError } from '../../support/errors.ts';
import { fingerprint } from '../../support/hash.ts';
import { printable } from '../../support/text.ts';
import { rejectStrayDraftMark, splitBareHeader } from '../front-matter/bare-header.ts';
import { type Fields, frontMatterOf, splitFrontMatter } from '../front-matter/parse.ts';
import type { SourceFile } from '../generators/generator.ts';
import { type FileVersion, inspect } from '../record/versions.ts';
import type { Cause, Finding } from '../report.ts';
import { decodeText } from './encoding.ts';
import type { Folder } from './folder.ts';
import { placer } from './lines.ts';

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
  place(cause: Cause): Finding;
}

export function inherit(inherited: Fields, own: Fields): Fields {
  return inherited.size > 0 ? new Map([...inherited, ...own]) : own;
}

/** Throws `MalformedError` where the file cannot be read, and so may be a draft for all that can be told. */
export async function readSourceText(
  folder: Folder,
  file: string,
  { limits, encoding }: Pick<Settings, 'limits' | 'encoding'>,
): Promise<SourceText> {
  const { size, stamp } = inspect(folder.onDisk(file));
  if (size > limits.jsonBytes / 2)
    throw malformedError('skipped-too-long', pastLimit('it is too long for an article', 'jsonBytes', limits));
  const bytes = fs.readFileSync(folder.onDisk(file));
  const decoded = await decodeText(bytes, encoding);
  const text = printable(decoded.text.replace(/^\ufeff+/, ''));
  const inOwnKind = folder.rules.splitFrontMatter?.(text) ?? splitBareHeader(text);
  const { fields, body } = inOwnKind ?? splitFrontMatter(text);
  if (fields.size === 0) rejectStrayDraftMark(body, text);
  const inheritedFields = folder.inheritedFields(file);
  return {
    file,
    fields: inherit(inheritedFields, fields),
    ownFields: fields,
    inheritedFields,
    version: { size, stamp, hash: fingerprint(bytes) },
    commonFields: inOwnKind ? frontMatterOf(text) : fields,
    body,
    place: placer(file, text, body),
    guessedEncoding: decoded.guessed,
  };
}
