import fs from 'node:fs';
import { realPath } from '../../support/files.ts';
import type { Fields } from '../front-matter/parse.ts';
import type { BlogRules, Generator } from '../generators/generator.ts';
import { detectEditor, detectGenerator } from '../generators/index.ts';
import { SettingsReader } from '../generators/settings-reader.ts';
import type { Finding, WarnOfFile } from '../report.ts';
import { Conventions } from './conventions.ts';
import { type FileIndex, isPostFormat, walkFolder } from './files.ts';
import { folderDeclaresMath } from './math.ts';
import { isOtherFormat, whyNotPacked } from './other-formats.ts';
import { aroundFile } from './single-file.ts';

/** What a blog is packed from, with its generator's settings read. */
export interface Folder extends Readonly<FileIndex> {
  readonly generator: Generator;
  readonly rules: BlogRules;
  readonly conventions: Conventions;
  readonly declaresMath: boolean;
  readonly showsDrafts: boolean;
  /** The files that may be posts. */
  readonly candidates: readonly string[];
  /** What is left out by its path alone. */
  readonly skipped: readonly Finding[];
  /** Throws `MalformedError` where the blog's settings may keep `file` private, and are not understood. */
  inheritedFields(file: string): Fields;
}

export interface FolderOptions {
  /** Folders of pinpress's own that may lie inside. */
  ignored?: string[];
  /** Only ever set by `dev`. */
  showsDrafts?: boolean | undefined;
}

/** Opens a folder, or one Markdown file as a blog of one post. The rules keep `warn`, for settings that they read later. */
export async function openFolder(
  source: string,
  warn: WarnOfFile,
  { ignored = [], showsDrafts = false }: FolderOptions = {},
): Promise<Folder> {
  const isOneFile = !fs.statSync(source).isDirectory();
  const { listing, skipped, ...index } = (isOneFile ? aroundFile : walkFolder)(source, ignored.map(realPath));
  const generator = isOneFile ? detectEditor(listing) : detectGenerator(listing);
  const reader = new SettingsReader(listing, warn);
  // One file was asked for by name, so no settings beside it are read, and its path does not rule it out.
  const rules = isOneFile ? {} : ((await generator.open?.(listing, reader)) ?? {});
  const conventions = new Conventions(generator, listing, rules, showsDrafts);
  const candidates = isOneFile ? [...index.paths] : [];
  for (const file of listing.paths) {
    const isReadable = isPostFormat(file) || rules.isHtmlPage?.(file);
    if (!isReadable && !isOtherFormat(file)) continue;
    const cause = conventions.whyNoPost(file);
    if (isReadable && !cause) candidates.push(file);
    if (isReadable && cause) skipped.push({ ...cause, file });
    if (!isReadable && !cause) skipped.push({ ...whyNotPacked(file, listing.read), file });
  }
  const inheritedFields = (file: string): Fields => {
    reader.throwIfInDoubt();
    return rules.inheritedFields?.(file) ?? new Map();
  };
  const declaresMath = folderDeclaresMath(listing);
  return { ...index, generator, rules, conventions, declaresMath, showsDrafts, candidates, skipped, inheritedFields };
}
