import fs from 'node:fs';
import path from 'node:path';
import { decodeEntities } from '../content/html.ts';
import { folderName, slugify } from '../content/slug.ts';
import { MalformedError } from '../support/errors.ts';
import { pastLimit } from '../support/limits.ts';
import type { Settings } from '../support/settings.ts';
import { oneLine, printable } from '../support/text.ts';
import { parseDate } from './dates.ts';
import { decodeText } from './encoding.ts';
import { type FileNote, type Folder, MARKDOWN } from './folder.ts';
import { type Fields, fieldsOf, listIn, splitFrontMatter, textIn } from './front-matter.ts';
import { Prose } from './prose.ts';

/** A Markdown file that is to be a post. Its links are still as the author wrote them. */
export interface PostFile {
  file: string;
  slug: string;
  title: string;
  /** In milliseconds. */
  time: number | undefined;
  tags: string[];
  summary: string | undefined;
  lang: string | undefined;
  cover: string | undefined;
  /** Addresses that the post had on the author's earlier site. */
  aliases: string[];
  prose: Prose;
}

const YES = /^(true|yes|on|1)$/i;
const NO = /^(false|no|off|0)$/i;
const DATED_NAME = /^(\d{4}[-_.]\d\d?[-_.]\d\d?|\d{4}(?:0\d|1[0-2])[0-3]\d)(?:[-_ ]+|$)/;
/** Eleventy's words for a file's own times, which differ from one copy of a folder to the next. */
const FILE_TIME = /^(git )?(last modified|created)$/i;
const LEADING_HEADING = /^\s*(?:#{1,6}[ \t]+(.+?)(?:[ \t]+#+)?|(\S.*)\n=+)[ \t]*(?:\n|$)/;

function plainTitle(heading: string): string {
  const unlinked = heading.replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1').replace(/\s*\{#[\w-]+\}$/, '');
  return decodeEntities(
    unlinked.replace(/(\*{1,3}|`+|(?<!\w)_{1,3})(?=\S)(.*?\S)\1/g, '$2').replace(/\\([!-/:-@[-`{-~])/g, '$1'),
  );
}

/** A heading that opens the text and serves as the title is taken out, so that it is not shown twice. */
function takeTitle(prose: Prose, stated: string | undefined): string | undefined {
  const [opening, hashed, underlined] = LEADING_HEADING.exec(prose.text) ?? [];
  const written = hashed ?? underlined ?? /^#[ \t]+(.+?)[ \t#]*$/m.exec(prose.text)?.[1];
  const heading = written && plainTitle(prose.restore(written));
  if (opening && (stated === undefined || stated === heading)) prose.text = prose.text.slice(opening.length);
  return stated ?? heading;
}

/** A page bundle is named by its folder, and `post.zh.md` is a translation of `post.md`. */
function nameOf(file: string): { name: string; lang: string | undefined } {
  const [, stem = '', lang] =
    /^(.*?)(?:\.((?:en|zh|ja|ko|fr|de|es|pt|it|nl|ru|uk|ar|he|th|tr|vi|id|hi)(?:-[a-z]{2,4})?))?$/i.exec(
      path.posix.basename(file).replace(MARKDOWN, ''),
    ) ?? [];
  return {
    name: stem.toLowerCase() === 'index' && file.includes('/') ? path.posix.basename(path.posix.dirname(file)) : stem,
    lang,
  };
}

function tagsOf(fields: Fields, prose: Prose, isVault: boolean): string[] {
  const listed = [fields, fieldsOf(fields.get('taxonomies'))].flatMap((from) =>
    ['tags', 'tag', 'categories', 'category'].flatMap((key) => listIn(from, key)),
  );
  const inline = isVault ? (prose.text.match(/(?<=^|\s)#[\p{L}_][\p{L}\p{N}_/-]*/gu) ?? []) : [];
  return [...new Set([...listed, ...inline].map((tag) => oneLine(printable(tag)).replace(/^#(?=.)/, '')))];
}

/** Gives nothing for a draft. Throws `MalformedError` where the file cannot be read without guessing. */
export async function readPostFile(
  folder: Folder,
  file: string,
  settings: Settings,
  notes: FileNote[],
): Promise<PostFile | undefined> {
  const { limits } = settings;
  if (fs.statSync(folder.onDisk(file)).size > limits.jsonBytes / 2)
    throw new MalformedError(pastLimit('it is too long for an article', 'jsonBytes', limits));
  const { text, guessed } = await decodeText(fs.readFileSync(folder.onDisk(file)), settings.encoding);
  const { fields, body } = splitFrontMatter(printable(text.replace(/^\ufeff+/, '')));
  if (
    YES.test(textIn(fields, 'draft') ?? '') ||
    ['published', 'publish'].some((key) => NO.test(textIn(fields, key) ?? ''))
  )
    return undefined;
  if (guessed) notes.push({ file, reason: `it is not Unicode, and was read as ${guessed}` });

  const { name, lang } = nameOf(file);
  const [prefix = '', dateInName] = DATED_NAME.exec(name) ?? [];
  const dates = ['date', 'pubdate', 'pubdatetime', 'publishdate', 'published', 'created'].map((key) =>
    textIn(fields, key),
  );
  if (dates.some((date) => date && FILE_TIME.test(date)))
    notes.push({ file, reason: "its date is the file's own time, which is not kept; write the date out" });
  const date =
    dates.find((written) => written && !YES.test(written.replace(/^1$/, '')) && !FILE_TIME.test(written)) ??
    dateInName?.replace(/[_.]/g, '-');

  const prose = new Prose(body);
  // Obsidian shows these to nobody but the author.
  if (folder.isVault) prose.replace(/%%[\s\S]*?%%/g, () => '');
  const words = [name.slice(prefix.length) || name, lang].filter(Boolean).join('-');
  return {
    file,
    slug:
      textIn(fields, 'slug')
        ?.replace(/^\/|\/$/g, '')
        .replaceAll('/', '-') ||
      slugify(words) ||
      folderName(words),
    title: oneLine(takeTitle(prose, textIn(fields, 'title')) ?? (folder.isVault ? name.slice(prefix.length) : '')),
    time: date === undefined ? undefined : parseDate(date, settings),
    tags: tagsOf(fields, prose, folder.isVault),
    summary: textIn(fields, 'summary', 'description', 'excerpt'),
    lang: textIn(fields, 'lang', 'language') ?? lang,
    cover:
      textIn(fields, 'image', 'cover', 'heroimage', 'featuredimage') ?? textIn(fieldsOf(fields.get('cover')), 'image'),
    aliases: [
      ...['permalink', 'url', 'path'].flatMap((key) => textIn(fields, key) ?? []),
      ...listIn(fields, 'aliases'),
    ],
    prose,
  };
}
