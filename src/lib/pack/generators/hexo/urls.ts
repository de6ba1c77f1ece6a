import { createHash } from 'node:crypto';
import path from 'node:path';
import { isObject } from '../../../archive/schemas.ts';
import { type Fields, fieldsOf, textIn } from '../../front-matter/parse.ts';
import type { SourcePost } from '../generator.ts';
import { valuesIn } from '../shared/jekyll-like.ts';
import { asFolder, clockIn, datePlaceholders, fillPermalink, type Placeholders, tidyUrls } from '../shared/urls.ts';

const DATE_PARTS: Placeholders = {
  year: '\\d{4}',
  month: '\\d\\d',
  day: '\\d\\d',
  i_month: '\\d\\d?',
  i_day: '\\d\\d?',
};

/** Hexo's `slugize`, which keeps letter case and every script. */
function slugize(text: string): string {
  const unaccented = text
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}+/giu, '')
    .normalize('NFC');
  return unaccented.replace(/[\s!-/:-@[-`{-~]+/g, '-').replace(/^-|-$/g, '');
}

const withoutEnding = (file: string): string => file.replace(/\.\w+$/, '');
export const keyOf = (placeholder: string): string => placeholder.toLowerCase().replaceAll('_', '');

function namesMapped(config: Fields, key: string): Map<string, string> {
  const map = config.get(key);
  return new Map(Object.entries(isObject(map) ? map : {}).map(([name, slug]) => [name, String(slug)]));
}

/** What `new_post_name` reads from a path below `_posts`. */
function readFileName(file: string, config: Fields): Placeholders {
  const stem = withoutEnding(file);
  const pattern = withoutEnding(textIn(config, 'newpostname') ?? ':title.md');
  const names: string[] = [];
  const source = pattern.replace(/:(\w*[^\W_])|[^\w]/g, (sign, name: string | undefined) => {
    if (!name) return `\\${sign}`;
    names.push(name);
    return `(${DATE_PARTS[name] ?? '.+?'})`;
  });
  const values = new RegExp(`^${source}$`).exec(stem)?.slice(1) ?? [];
  return { title: slugize(stem), ...Object.fromEntries(values.map((value, index) => [names[index], value])) };
}

/** Each category is inside the one before it. Of several such lists, the last counts. */
function categoryPath(fields: Fields, config: Fields): string {
  const stated = fields.get('categories') ?? fields.get('category');
  const lastList = Array.isArray(stated) && stated.some(Array.isArray) ? stated.at(-1) : stated;
  const mapped = namesMapped(config, 'categorymap');
  const slugs = valuesIn(fieldsOf({ lastList }), 'lastlist').map((name) => slugize(mapped.get(name) ?? name));
  const joined = slugs.join('/');
  const cased = { 1: joined.toLowerCase(), 2: joined.toUpperCase() }[textIn(config, 'filenamecase') ?? ''] ?? joined;
  return cased || (textIn(config, 'defaultcategory') ?? 'uncategorized');
}

/** Hexo goes by the clock of the machine, so a date with a zone has another day where a server in UTC built it. */
function possibleClocks({ fields, time, date }: SourcePost, config: Fields): Date[] {
  const clocks = date ? [date] : [];
  if (time === undefined) return clocks;
  const zone = textIn(config, 'timezone');
  const hasOffset = /:\d\d(\.\d+)? ?([+-]\d|Z)/.test(textIn(fields, 'date') ?? '');
  if (zone || hasOffset) clocks.push(clockIn(time));
  // Hexo takes the blog's offset off a date that has had its own taken off.
  if (zone && hasOffset) clocks.push(new Date(time - (clockIn(time, zone).getTime() - time)));
  return clocks;
}

function patternUrls(post: SourcePost, file: string, config: Fields): (string | undefined)[] {
  const { fields, title, time } = post;
  const fromName = readFileName(file, config);
  const slug = fromName.title ?? '';
  const names: Placeholders = {
    title: slug,
    name: path.posix.basename(slug),
    post_title: slugize(textIn(fields, 'title') ?? title).toLowerCase(),
    category: categoryPath(fields, config),
    hash:
      time === undefined
        ? undefined
        : createHash('sha1')
            .update(slug + Math.floor(time / 1000))
            .digest('hex')
            .slice(0, 12),
  };
  const clocks = possibleClocks(post, config);
  const defaults = fieldsOf(config.get('permalinkdefaults'));
  const pattern = textIn(config, 'permalink') ?? ':year/:month/:day/:title/';
  return (clocks.length > 0 ? clocks.map((clock) => datePlaceholders(clock)) : [{}]).map((day: Placeholders) =>
    fillPermalink(
      pattern,
      (name) =>
        names[name] ?? day[name] ?? fromName[name] ?? textIn(fields, keyOf(name)) ?? textIn(defaults, keyOf(name)),
    ),
  );
}

/** `file` is the path from the source folder. */
export function hexoUrls(post: SourcePost, file: string, config: Fields): string[] {
  const stated = textIn(post.fields, 'permalink');
  const aliases = ['alias', 'aliases'].flatMap((key) => valuesIn(post.fields, key));
  if (!file.startsWith('_posts/')) return tidyUrls([stated ?? `${withoutEnding(file)}.html`, ...aliases]);
  const inPosts = file.slice('_posts/'.length);
  // Before Hexo 5, a post's `permalink` took the place of its file's name in the pattern.
  const isSlug = stated !== undefined && !/[/.]/.test(stated);
  const asSlug = isSlug ? patternUrls(post, `${stated}.md`, config) : [];
  return tidyUrls([...(stated ? [stated] : patternUrls(post, inPosts, config)), ...asSlug, ...aliases]);
}

/** The tag or category whose page was at `url`. */
export function hexoTagAt(url: string, config: Fields): string | undefined {
  const kinds = [
    { folder: textIn(config, 'tagdir') ?? 'tags', mapped: namesMapped(config, 'tagmap') },
    { folder: textIn(config, 'categorydir') ?? 'categories', mapped: namesMapped(config, 'categorymap') },
  ];
  const kind = kinds.find(({ folder }) => url.startsWith(asFolder(folder)));
  const slug = url
    .replace(/\/(index\.html)?$/, '')
    .split('/')
    .slice(1)
    .at(-1);
  if (!kind || !slug) return undefined;
  return [...kind.mapped].find(([, mapped]) => slugize(mapped) === slug)?.[0] ?? slug;
}
