import fs from 'node:fs';
import { pastLimit } from '../config/limits.ts';
import type { Settings } from '../config/settings.ts';
import { folderName, slugify } from '../content/slug.ts';
import { MalformedError } from '../support/errors.ts';
import { printable } from '../support/text.ts';
import type { Moment } from '../support/time.ts';
import { parseDate, parseUpdateDate } from './dates.ts';
import { htmlAsMarkdown, removeComments } from './dialects.ts';
import { decodeText } from './encoding.ts';
import type { PackSource } from './folder.ts';
import { listIn, splitFrontMatter, textIn } from './front-matter.ts';
import { MaskedText } from './masked-text.ts';
import { postDeclaresMath } from './math.ts';
import type { PathFacts } from './naming.ts';
import { coverOf, dateOf, tagsOf, titleOf, updateDateOf, whyWithheld } from './post-fields.ts';
import type { FileIssue } from './report.ts';

/** A Markdown file that is to be a post. Its links are still as the author wrote them. */
export interface PostFile {
  file: string;
  slug: string;
  /** False where the slug comes from the path. */
  isSlugStated: boolean;
  title: string;
  published: Moment | undefined;
  updated: Moment | undefined;
  tags: string[];
  summary: string | undefined;
  lang: string | undefined;
  declaresMath: boolean;
  cover: string | undefined;
  /** Addresses that the post had on the author's earlier site. */
  aliases: string[];
  body: MaskedText;
}

/** Reads one file as a post. Gives the reason where the file is no post. Throws `MalformedError` where it cannot be read without guessing. */
export async function readPostFile(
  folder: PackSource,
  file: string,
  path: PathFacts,
  settings: Settings,
  warnings: FileIssue[],
): Promise<PostFile | string> {
  const { limits } = settings;
  const { generator } = folder;
  const warn = (reason: string): void => {
    warnings.push({ file, reason });
  };
  if (fs.statSync(folder.onDisk(file)).size > limits.jsonBytes / 2)
    throw new MalformedError(pastLimit('it is too long for an article', 'jsonBytes', limits));
  const { text, guessed } = await decodeText(fs.readFileSync(folder.onDisk(file)), settings.encoding);
  const { fields, body: written } = splitFrontMatter(printable(text.replace(/^\ufeff+/, '')));
  const withheld = whyWithheld(fields);
  if (withheld) return withheld;
  if (guessed) warn(`it is not Unicode, and was read as ${guessed}`);

  const date = dateOf(fields, warn) ?? path.date;
  const updateDate = updateDateOf(fields);
  const body = new MaskedText(file.endsWith('.html') ? htmlAsMarkdown(written) : written);
  removeComments(body, file, generator);
  if (generator.isProject && !date && fields.has('layout') && !body.text.replaceAll('<!-- -->', '').trim())
    return 'a layout with no text';
  const statedSlug = textIn(fields, 'slug')
    ?.replace(/^\/|\/$/g, '')
    .replaceAll('/', '-');
  return {
    file,
    slug: statedSlug || slugify(path.words) || folderName(path.words),
    isSlugStated: Boolean(statedSlug),
    title: titleOf(fields, body, path.name, generator, limits),
    published: date === undefined ? undefined : parseDate(date, settings),
    updated: updateDate === undefined ? undefined : parseUpdateDate(updateDate, settings, warn),
    tags: tagsOf(fields, body, generator),
    summary: textIn(fields, 'summary', 'description', 'excerpt', 'subtitle'),
    lang: textIn(fields, 'lang', 'language') ?? path.lang,
    declaresMath: postDeclaresMath(fields, body.text) ?? folder.declaresMath,
    cover: coverOf(fields),
    aliases: [
      ...['permalink', 'url', 'path'].flatMap((key) => textIn(fields, key) ?? []),
      ...listIn(fields, 'aliases'),
    ],
    body,
  };
}
