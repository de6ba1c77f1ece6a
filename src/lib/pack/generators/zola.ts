import path from 'node:path';
import picomatch from 'picomatch';
import { MARKDOWN } from '../../names/source.ts';
import { type Fields, isYes, textIn } from '../front-matter/parse.ts';
import type { Listing } from '../source/files.ts';
import type { BlogRules, Generator, Identity, Role, SourceFile } from './generator.ts';
import { hugo } from './hugo/index.ts';
import type { SettingsReader } from './settings-reader.ts';
import { withParents } from './shared/patterns.ts';
import { sectionReader } from './shared/section-pages.ts';
import { isOnAt, itemsAt, type SettingsTree, textAt, textsAt, treeOf } from './shared/settings-tree.ts';
import { fromTop, loadTransliterator, publicAddress } from './shared/urls.ts';

const CONTENT = 'content/';
/** A date, with any time, that opens a file's name. */
const DATE_PREFIX = /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))?\s?[_-]\s?(?=.)/;
const HOLDS_DATE = /\d{4}[-/]\d\d[-/]\d\d/;

async function slugifier(mode: string | undefined): Promise<(text: string) => string> {
  if (mode === 'off') return (text) => text;
  if (mode === 'safe') return (text) => text.replace(/[ .]+$/, '').replace(/[<>:"/\\|?*]/g, '');
  const toAscii = await loadTransliterator();
  return (text) =>
    (
      toAscii(text)
        .toLowerCase()
        .match(/[a-z\d]+/g) ?? []
    ).join('-');
}

function identityOf(settings: SettingsTree, home: Fields): Identity {
  const language = textAt(settings, 'default_language');
  const setting = (key: string): string | undefined =>
    textAt(settings, key) ?? textAt(settings, 'languages', language ?? 'en', key) ?? textIn(home, key);
  const author =
    textAt(settings, 'author') ?? textAt(settings.extra, 'author') ?? textAt(settings.extra, 'author', 'name');
  return {
    title: setting('title'),
    description: setting('description'),
    language,
    url: publicAddress(textAt(settings, 'base_url')),
    timeZone: textAt(settings.extra, 'timezone'),
    authors: author ? [author] : undefined,
  };
}

/** The names of the feeds in one folder. These settings have been renamed twice. */
function feedNamesOf(settings: SettingsTree): string[] {
  const names = [...textsAt(settings, 'feed_filenames'), ...textsAt(settings, 'feed_filename')];
  if (names.length > 0) return names.filter((name) => !name.endsWith('.json'));
  return [isOnAt(settings, 'generate_rss') ? 'rss.xml' : 'atom.xml'];
}

const FEED_SWITCHES = ['generate_feeds', 'generate_feed', 'generate_rss'];
const hasFeed = (settings: unknown): boolean => FEED_SWITCHES.some((key) => isOnAt(settings, key));

function roleOf({ file, fields }: SourceFile, isAllAtTop: boolean): Role | undefined {
  if (/^content\/_?pages\//.test(file)) return 'page';
  const isDated = fields.has('date') || HOLDS_DATE.test(`${file} ${textIn(fields, 'path')}`);
  return !isDated && !isAllAtTop && isAtTop(file) ? 'page' : undefined;
}

const isAtTop = (file: string): boolean => /^content\/[^/]+(\/index\.[^/]+)?$/.test(file);

/** Zola's rules under one site's settings. */
async function openZola(listing: Listing, reader: SettingsReader): Promise<BlogRules> {
  const settingsFile = ['zola.toml', 'config.toml'].find((name) => listing.top.includes(name));
  const settings = settingsFile ? reader.readStrictly(settingsFile, /ignored_/) : {};
  const slugify = await slugifier(textAt(settings, 'slugify', 'paths'));
  const defaultLanguage = textAt(settings, 'default_language') ?? 'en';
  const languages = Array.isArray(settings.languages)
    ? settings.languages.flatMap((language) => textAt(language, 'code') ?? [])
    : Object.keys(treeOf(settings.languages));
  const markdown = listing.paths.filter((file) => file.startsWith(CONTENT) && MARKDOWN.test(file));
  const sectionPages = new Set(markdown.filter((file) => /\/_index\.[^/]+$/.test(file)));
  const isAllAtTop = markdown.every((file) => sectionPages.has(file) || isAtTop(file));
  const readSection = sectionReader(listing, /draft|hidden/);
  const readLeniently = sectionReader(listing);
  // As in Zola, `*` crosses folders.
  const matcherOf = (key: string) => picomatch(textsAt(settings, key), { bash: true, dot: true });
  const ignored = [
    { root: CONTENT, matches: matcherOf('ignored_content') },
    { root: 'static/', matches: matcherOf('ignored_static') },
  ];

  const ownUrl = ({ file, fields }: SourceFile): string => {
    const written = textIn(fields, 'path');
    if (written) return fromTop(written, '/');
    const { dir, name: stem } = path.posix.parse(file.slice(CONTENT.length));
    const language = languages.find((code) => stem.endsWith(`.${code}`));
    const name = language ? stem.slice(0, -language.length - 1) : stem;
    const page = path.posix.parse(name === 'index' ? dir : fromTop(dir, name));
    const keepsDates = isOnAt(settings, 'slugify', 'paths_keep_dates');
    const slug = textIn(fields, 'slug') ?? (keepsDates ? page.base : page.base.replace(DATE_PREFIX, ''));
    return fromTop(language === defaultLanguage ? '' : (language ?? ''), page.dir, slugify(slug), '/');
  };

  const feedFolders = [
    ...(hasFeed(settings) ? [''] : []),
    ...languages.filter((code) => code !== defaultLanguage && hasFeed(treeOf(settings.languages)[code])),
    ...[...sectionPages]
      .filter((file) => file.endsWith('/_index.md'))
      .filter((file) => isYes(readLeniently(file), 'generatefeeds') || isYes(readLeniently(file), 'generatefeed'))
      .map((file) => path.posix.dirname(file.slice(CONTENT.length))),
  ];
  const taxonomies = itemsAt(settings, 'taxonomies').flatMap((taxonomy) => textAt(taxonomy, 'name') ?? []);
  const homePage = `${CONTENT}_index.md`;

  return {
    identity: identityOf(settings, sectionPages.has(homePage) ? readLeniently(homePage) : new Map()),
    staticRoots: ['static/'],
    feedUrls: [...new Set(feedFolders.flatMap((folder) => feedNamesOf(settings).map((name) => fromTop(folder, name))))],
    isPrivate: (file) =>
      ignored.some(({ root, matches }) => {
        if (!file.startsWith(root)) return false;
        const spellings = [...withParents(file), ...withParents(file.slice(root.length)), `site/${file}`];
        return spellings.some((spelling) => matches(spelling));
      }),
    inheritedFields(file) {
      const candidates = withParents(file).map((folder) => `${folder}/_index.md`);
      const sections = candidates.filter((candidate) => sectionPages.has(candidate)).map(readSection);
      const marks = ['draft', 'hidden'].filter((mark) => sections.some((section) => isYes(section, mark)));
      return new Map(marks.map((mark) => [mark, true]));
    },
    roleOf: (source) => roleOf(source, isAllAtTop),
    oldUrls(post) {
      const aliases = textsAt(post.fields.get('aliases'));
      return [ownUrl(post), ...aliases.map((alias) => fromTop(alias, alias.endsWith('.html') ? '' : '/'))];
    },
    tagAt(url) {
      const names = url.replace(/\/(index\.html)?$/, '').split('/');
      const [taxonomy, term, ...rest] = languages.includes(names[0] ?? '') ? names.slice(1) : names;
      return rest.length === 0 && taxonomies.some((name) => slugify(name) === taxonomy) ? term : undefined;
    },
  };
}

function hasZolaFiles({ top, read }: Listing): boolean {
  const settings = read('config.toml');
  if (top.includes('zola.toml')) return true;
  // Each generator has its own spelling of the site's address.
  return !/^baseurl\s*=/im.test(settings) && (top.includes('templates') || /^base_url\s*=/m.test(settings));
}

/** Zola, which is laid out as Hugo is. A section that is a draft makes drafts of its posts. */
export const zola: Generator = {
  ...hugo,
  name: 'Zola',
  detect: (listing) => hasZolaFiles(listing) && hugo.detect(listing),
  open: openZola,
  syntax: { templates: 'zola' },
  isDraftSection: (fields, listing) => isYes(fields, 'draft') && hasZolaFiles(listing),
};
