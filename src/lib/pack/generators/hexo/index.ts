import { type Fields, fieldsOf, isNo, isYes, parseFields, textIn } from '../../front-matter/parse.ts';
import type { BlogRules, Role } from '../blog-rules.ts';
import type { Generator, Listing } from '../generator.ts';
import { tidyUrls } from '../shared/colon-permalinks.ts';
import { isHtmlPage, isHtmlTemplate } from '../shared/html-pages.ts';
import {
  customDomain,
  describeUnreadable,
  identityOf,
  isSettingsFile,
  readSettings,
  requireReadable,
  valuesIn,
} from '../shared/jekyll-like.ts';
import { liquidTemplates } from '../shared/liquid.ts';
import { underGlobs } from '../shared/patterns.ts';
import { asFolder } from '../shared/url-parts.ts';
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

const packageText = ({ paths, read }: Listing): string => (paths.includes('package.json') ? read('package.json') : '');

function detect(listing: Listing): boolean {
  if (/"hexo"\s*:/.test(packageText(listing))) return true;
  const { config } = readSettings(listing, CONFIG_FILE);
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
  return { fields: parseFields(spaced, fence.startsWith(';') ? 'json' : 'yaml'), body: text.slice(whole.length) };
}

function keepsLineBreaks(listing: Listing, config: Fields): boolean {
  if (/"hexo-renderer-pandoc"/.test(packageText(listing))) return false;
  const markdownIt = fieldsOf(config.get('markdown')).get('render');
  return ![config.get('marked'), config.get('kramed'), markdownIt].some((options) => isNo(fieldsOf(options), 'breaks'));
}

function feedUrls(listing: Listing, config: Fields): string[] {
  const feed = fieldsOf(config.get('feed'));
  if (feed.size === 0 && !packageText(listing).includes('"hexo-generator-feed"')) return [];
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
  if (isEncrypted(fields, config)) return { kind: 'left out', reason: 'private' };
  // hexo-hide-posts lets the settings name the mark.
  const hidingMark = textIn(fieldsOf(config.get('hideposts')), 'filter') ?? 'hidden';
  if (isYes(fields, keyOf(hidingMark))) return { kind: 'unlisted' };
  if (isPost) return { kind: 'post' };
  const isThemePage = ['type', 'layout'].some((key) => THEME_PAGE.test(textIn(fields, key) ?? ''));
  return isThemePage ? { kind: 'left out', reason: 'a page that the theme fills' } : { kind: 'page' };
}

async function open(listing: Listing, warn: (file: string, reason: string) => void): Promise<BlogRules> {
  const settings = readSettings(listing, CONFIG_FILE);
  const { config } = settings;
  for (const key of settings.unreadable) warn(CONFIG_FILE, describeUnreadable(key));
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
  const basePath = asFolder(textIn(config, 'root'));
  const domain = customDomain(listing, source);
  const theme = `themes/${asFolder(textIn(config, 'theme'))}`;
  return {
    identity: identityOf(config, basePath, domain),
    basePath,
    otherUrls: domain ? [domain] : [],
    contentRoots: [source],
    staticRoots: [source, `${theme}source/`],
    keepsLineBreaks: keepsLineBreaks(listing, config),
    feedUrls: feedUrls(listing, config),
    isPrivate: (file) => isSettingsFile(file) || file === DATABASE || isIgnored(file) || isUnrenderedPost(file),
    isHtmlPage: (file) => file.startsWith(source) && !isUnrendered(file) && isHtmlPage(listing, file),
    whyNoContent(file) {
      if (isUnrendered(file)) return 'Hexo is told not to render it';
      const mayBeAsset = isYes(config, 'postassetfolder') && isPost(file) && file.endsWith('.html');
      return mayBeAsset && !splitFrontMatter(listing.read(file)) && !isHtmlPage(listing, file)
        ? "one of a post's assets"
        : undefined;
    },
    splitFrontMatter,
    inheritedFields() {
      requireReadable(settings, ['exclude', 'ignore', 'skip_render', 'encrypt']);
      return new Map();
    },
    roleOf({ file, fields }) {
      const isTemplate = !isPost(file) && isHtmlTemplate(listing, file, source);
      return isTemplate ? { kind: 'left out', reason: 'a template' } : roleOf(isPost(file), fields, config);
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
