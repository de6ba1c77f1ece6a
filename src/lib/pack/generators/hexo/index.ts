import { type Fields, fieldsOf, isNo, isYes, parseFields, textIn } from '../../front-matter/parse.ts';
import { leftOut, lineOf } from '../../report.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules, Generator, Role } from '../generator.ts';
import { type SettingsReader, settingsIn } from '../settings-reader.ts';
import { isHtmlPage, isHtmlTemplate, isSettingsFile, siteRules, valuesIn } from '../shared/jekyll-like.ts';
import { liquidTemplates } from '../shared/liquid.ts';
import { underGlobs } from '../shared/patterns.ts';
import { asFolder, tidyUrls } from '../shared/urls.ts';
import { hexoTagAt, hexoUrls, keyOf } from './urls.ts';

const CONFIG_FILE = '_config.yml';
/** It holds the text of drafts too. */
const DATABASE = 'db.json';
/** Groups: what stands before the first fence, and the fence. */
const CLOSING_FENCE = /^([\s\S]+?)\n(-{3,}|;{3,})[ \t]*(?:\n|$)/;
/** Tells front matter from a paragraph with a colon in it that stands above a rule. */
const KNOWN_KEY = /^"?(title|date|layout|tags?|categor(y|ies)|published|permalink|draft|password|hidden)"?[ \t]*:/m;
/** Hexo takes a fence of any length. */
const LONG_OPENING_FENCE = /^\s*-{4,}[ \t]*\n/;
/** The `type` or `layout` of a page that a theme fills. */
const THEME_PAGE = /^(tags?|categor(y|ies)|archives?|search|404)$/;

function detect(listing: Listing): boolean {
  if (/"hexo"\s*:/.test(listing.read('package.json'))) return true;
  const config = settingsIn(listing, CONFIG_FILE);
  if (config.has('sourcedir') || config.has('newpostname')) return true;
  // Octopress keeps posts there too, and says so in `source`.
  return !config.has('source') && listing.paths.some((file) => file.startsWith('source/_posts/'));
}

function splitFrontMatter(written: string): { fields: Fields; body: string } | undefined {
  const text = written.replace(LONG_OPENING_FENCE, '');
  const [whole, source = '', fence = ''] = CLOSING_FENCE.exec(text) ?? [];
  if (!whole || !/^\s*(#.*\n\s*)*"?[\w-]+"?[ \t]*:/.test(source) || !KNOWN_KEY.test(source)) return undefined;
  // Hexo lets tabs indent.
  const spaced = source.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
  const fields = parseFields(spaced, fence.startsWith(';') ? 'json' : 'yaml', lineOf(written, source));
  return { fields, body: text.slice(whole.length) };
}

function keepsLineBreaks(listing: Listing, config: Fields): boolean {
  if (/"hexo-renderer-pandoc"/.test(listing.read('package.json'))) return false;
  const markdownIt = fieldsOf(config.get('markdown')).get('render');
  return ![config.get('marked'), config.get('kramed'), markdownIt].some((options) => isNo(fieldsOf(options), 'breaks'));
}

function feedUrls(listing: Listing, config: Fields): string[] {
  const feed = fieldsOf(config.get('feed'));
  if (feed.size === 0 && !listing.read('package.json').includes('"hexo-generator-feed"')) return [];
  const paths = valuesIn(feed, 'path');
  const byType = valuesIn(feed, 'type').map((type) => `${type}.xml`);
  return tidyUrls([paths, byType].find((urls) => urls.length > 0) ?? ['atom.xml']);
}

/** hexo-blog-encrypt puts a password on every post with a tag that the settings name. */
function isEncrypted(fields: Fields, config: Fields): boolean {
  const locks = [fieldsOf(config.get('encrypt')).get('tags')].flat();
  const lockedTags = locks.map((lock) => textIn(fieldsOf(lock), 'name'));
  const tags = ['tags', 'tag'].flatMap((key) => valuesIn(fields, key));
  return isYes(fields, 'encrypt') || tags.some((tag) => lockedTags.includes(tag));
}

function roleOf(isPost: boolean, fields: Fields, config: Fields): Role {
  if (isEncrypted(fields, config)) return leftOut('skipped-private');
  // hexo-hide-posts lets the settings name the mark.
  const hidingMark = textIn(fieldsOf(config.get('hideposts')), 'filter') ?? 'hidden';
  if (isYes(fields, keyOf(hidingMark))) return 'unlisted';
  if (isPost) return 'post';
  const isThemePage = ['type', 'layout'].some((key) => THEME_PAGE.test(textIn(fields, key) ?? ''));
  return isThemePage ? leftOut('skipped-list-page', 'a page that the theme fills') : 'page';
}

async function open(listing: Listing, reader: SettingsReader): Promise<BlogRules> {
  const config = reader.readLeniently(CONFIG_FILE, ['exclude', 'ignore', 'skip_render', 'encrypt']);
  const source = asFolder(textIn(config, 'sourcedir') ?? 'source');
  const inSource = (file: string): string => (file.startsWith(source) ? file.slice(source.length) : file);
  const isPost = (file: string): boolean => file.startsWith(`${source}_posts/`);
  const matcher = (...keys: string[]): ((file: string) => boolean) => {
    const matches = underGlobs(keys.flatMap((key) => valuesIn(config, key)));
    return (file) => matches(inSource(file)) || matches(file);
  };
  const isIgnored = matcher('exclude', 'ignore');
  const isUnrendered = matcher('skiprender');
  // Elsewhere, a file that is not rendered is copied as it is.
  const isUnrenderedPost = (file: string): boolean =>
    isPost(file) && isUnrendered(file) && /\.(md|markdown|html)$/.test(file);
  const theme = `themes/${asFolder(textIn(config, 'theme'))}`;
  return {
    ...siteRules(listing, config, source, asFolder(textIn(config, 'root'))),
    staticRoots: [source, `${theme}source/`],
    keepsLineBreaks: keepsLineBreaks(listing, config),
    feedUrls: feedUrls(listing, config),
    isPrivate: (file) => isSettingsFile(file) || file === DATABASE || isIgnored(file) || isUnrenderedPost(file),
    isHtmlPage: (file) => file.startsWith(source) && !isUnrendered(file) && isHtmlPage(listing, file),
    whyNoContent(file) {
      if (isUnrendered(file)) return leftOut('skipped-excluded', 'Hexo is told not to render it');
      const mayBeAsset = isYes(config, 'postassetfolder') && isPost(file) && file.endsWith('.html');
      return mayBeAsset && !splitFrontMatter(listing.read(file)) && !isHtmlPage(listing, file)
        ? leftOut('skipped-part-of-post', "one of a post's assets")
        : undefined;
    },
    splitFrontMatter,
    roleOf({ file, fields }) {
      const isTemplate = !isPost(file) && isHtmlTemplate(listing, file, source);
      return isTemplate ? leftOut('skipped-template') : roleOf(isPost(file), fields, config);
    },
    oldUrls: (post) => hexoUrls(post, inSource(post.file), config),
    tagAt: (url) => hexoTagAt(url, config),
  };
}

export const hexo: Generator = {
  ...liquidTemplates,
  name: 'Hexo',
  detect,
  isProject: true,
  open,
  syntax: { templates: 'liquid', markdown: 'hexo' },
};
