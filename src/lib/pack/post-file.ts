import fs from 'node:fs';
import { pastLimit } from '../config/limits.ts';
import type { Settings } from '../config/settings.ts';
import { decodeEntities } from '../content/html.ts';
import { folderName, slugify } from '../content/slug.ts';
import { MalformedError } from '../support/errors.ts';
import { oneLine, printable } from '../support/text.ts';
import { parseDate } from './dates.ts';
import { htmlAsMarkdown, removeComments } from './dialects.ts';
import { decodeText } from './encoding.ts';
import type { FileNote, Folder } from './folder.ts';
import { type Fields, fieldsOf, isNo, isYes, listIn, splitFrontMatter, textIn } from './front-matter.ts';
import type { Generator } from './generator.ts';
import type { PathFacts } from './naming.ts';
import { Prose } from './prose.ts';

/** A Markdown file that is to be a post. Its links are still as the author wrote them. */
export interface PostFile {
  file: string;
  slug: string;
  /** False where the slug comes from the path. */
  isSlugStated: boolean;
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

const DATE_KEYS = ['date', 'pubdate', 'pubdatetime', 'publishdate', 'published', 'created'];
const COVER_KEYS = ['image', 'cover', 'heroimage', 'featuredimage', 'coverimage'];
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

function titleOf(fields: Fields, prose: Prose, name: string, { isVault, usesLiquid }: Generator): string {
  const stated = textIn(fields, 'title');
  // In Obsidian the file's name is the title, and any heading but a first-level one at the top is a section's.
  const named = isVault && !/^\s*(# |.+\n=+\n)/.test(prose.text) ? name || undefined : undefined;
  // Liquid prints a title as it is, so authors write entities there.
  return oneLine(takeTitle(prose, (stated && usesLiquid ? decodeEntities(stated) : stated) ?? named) ?? '');
}

function tagsOf(fields: Fields, prose: Prose, isVault: boolean): string[] {
  const listed = [fields, fieldsOf(fields.get('taxonomies'))].flatMap((from) => [
    ...['tags', 'tag', 'categories'].flatMap((key) => listIn(from, key)),
    ...(textIn(from, 'category')?.split(/ *, */) ?? listIn(from, 'category')),
  ]);
  const inline = isVault ? (prose.text.match(/(?<=^|\s)#[\p{L}_][\p{L}\p{N}_/-]*/gu) ?? []) : [];
  return [...new Set([...listed, ...inline].map((tag) => oneLine(printable(tag)).replace(/^#(?=.)/, '')))];
}

/** Themes give a picture as a path, or as a map that holds one, at the top or under `extra` or `header`. */
function coverOf(fields: Fields): string | undefined {
  const covers = [fields, ...['extra', 'header'].map((key) => fieldsOf(fields.get(key)))].flatMap((from) =>
    COVER_KEYS.map((key) => textIn(from, key) ?? textIn(fieldsOf(from.get(key)), 'image', 'path', 'url', 'src')),
  );
  return covers.find(Boolean)?.replace(/^!?\[\[(.*)\]\]$/, '@/$1');
}

/** What the author's generator would not have shown to everyone. */
function whyWithheld(fields: Fields): string | undefined {
  const status = textIn(fields, 'status', 'visibility') ?? '';
  const build = fieldsOf(fields.get('build'));
  if (isYes(fields, 'draft') || isNo(fields, 'published') || isNo(fields, 'publish')) return 'a draft';
  if (/^(draft|pending|trash)$/i.test(status)) return 'a draft';
  if (/^private$/i.test(status) || isYes(fields, 'private') || textIn(fields, 'password')) return 'private';
  const isUnrendered = /^(never|link|false)$/.test(textIn(build, 'render') ?? '') || isNo(fields, 'render');
  return isUnrendered || isYes(fields, 'headless') || isNo(fields, 'permalink') ? 'it has no page' : undefined;
}

function dateOf(fields: Fields, note: (reason: string) => void): string | undefined {
  const keys = isYes(fields, 'published') ? DATE_KEYS.filter((key) => key !== 'published') : DATE_KEYS;
  const dates = keys.flatMap((key) => textIn(fields, key) ?? []).filter((date) => !date.startsWith('0001-01-01'));
  if (dates.some((date) => FILE_TIME.test(date)))
    note("its date is the file's own time, which is not kept; write the date out");
  const date = dates.find((written) => !FILE_TIME.test(written));
  const nested = keys.find((key) => typeof (fields.get(key) ?? '') === 'object' && !textIn(fields, key));
  if (!date && nested) note(`its ${nested} is a list or a template, and is not used; write it as YYYY-MM-DD`);
  if (textIn(fields, 'expirydate')) note('its expiry date is not kept, since no clock may reach the site');
  return date?.replace(/^\[\[(.*)\]\]$/, '$1');
}

/** Gives the reason where the file is no post. Throws `MalformedError` where it cannot be read without guessing. */
export async function readPostFile(
  folder: Folder,
  file: string,
  path: PathFacts,
  settings: Settings,
  notes: FileNote[],
): Promise<PostFile | string> {
  const { limits } = settings;
  const { generator } = folder;
  const note = (reason: string): void => void notes.push({ file, reason });
  if (fs.statSync(folder.onDisk(file)).size > limits.jsonBytes / 2)
    throw new MalformedError(pastLimit('it is too long for an article', 'jsonBytes', limits));
  const { text, guessed } = await decodeText(fs.readFileSync(folder.onDisk(file)), settings.encoding);
  const { fields, body } = splitFrontMatter(printable(text.replace(/^\ufeff+/, '')));
  const withheld = whyWithheld(fields);
  if (withheld) return withheld;
  if (guessed) note(`it is not Unicode, and was read as ${guessed}`);

  const date = dateOf(fields, note) ?? path.date;
  const prose = new Prose(file.endsWith('.html') ? htmlAsMarkdown(body) : body);
  removeComments(prose, file, generator);
  if (generator.isProject && !date && fields.has('layout') && !prose.text.replaceAll('<!-- -->', '').trim())
    return 'a layout with no text';
  const statedSlug = textIn(fields, 'slug')
    ?.replace(/^\/|\/$/g, '')
    .replaceAll('/', '-');
  return {
    file,
    slug: statedSlug || slugify(path.words) || folderName(path.words),
    isSlugStated: Boolean(statedSlug),
    title: titleOf(fields, prose, path.name, generator),
    time: date === undefined ? undefined : parseDate(date, settings),
    tags: tagsOf(fields, prose, generator.isVault),
    summary: textIn(fields, 'summary', 'description', 'excerpt', 'subtitle'),
    lang: textIn(fields, 'lang', 'language') ?? path.lang,
    cover: coverOf(fields),
    aliases: [
      ...['permalink', 'url', 'path'].flatMap((key) => textIn(fields, key) ?? []),
      ...listIn(fields, 'aliases'),
    ],
    prose,
  };
}
