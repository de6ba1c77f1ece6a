import path from 'node:path';
import { type Fields, fieldsOf, isNo, isYes, listIn, textIn } from '../../front-matter/parse.ts';
import { leftOut } from '../../report.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules, Generator, Role, SourceFile } from '../generator.ts';
import { settingsIn } from '../settings-reader.ts';
import { isHtmlPage, isHtmlTemplate, isSettingsFile, siteRules } from '../shared/jekyll-like.ts';
import { liquidTemplates } from '../shared/liquid.ts';
import { asFolder } from '../shared/urls.ts';
import { feedUrls, titleInTemplates } from './feeds.ts';
import { JekyllLayout } from './layout.ts';
import { collectionSettings, DATE_PREFIX, jekyllUrls } from './urls.ts';

const CONFIG_FILES = ['_config.yml', '_config.yaml', '_config.toml'];
/** Where a repository may keep its site. */
const SITE_FOLDERS = ['', 'docs/', 'site/', 'blog/', 'src/'];
/** Collections in which themes keep the pages of their navigation. */
const PAGE_COLLECTIONS = ['pages', 'tabs'];
const LISTS_POSTS = /\{%-?\s*for \w+ in (site\.(posts|tags|categories)|paginator\.posts)/;

const configIn = ({ paths }: Listing, folder: string): string | undefined =>
  CONFIG_FILES.map((name) => folder + name).find((file) => paths.includes(file));

/** A site below the top counts only where it has posts, as many repositories keep a manual there. */
function siteFolder(listing: Listing): string | undefined {
  const hasPosts = (folder: string): boolean => listing.paths.some((file) => file.startsWith(`${folder}_posts/`));
  if (listing.top.some((name) => name === '_posts' || CONFIG_FILES.includes(name))) return '';
  return SITE_FOLDERS.find((folder) => configIn(listing, folder) && hasPosts(folder));
}

/** Reads the addresses of jekyll-archives and of Octopress. */
function tagReader(config: Fields): (url: string) => string | undefined {
  const patterns = fieldsOf(fieldsOf(config.get('jekyllarchives')).get('permalinks'));
  const folders = [
    ...['tag', 'category'].map((kind) => textIn(patterns, kind)?.split(':name')[0]),
    ...['tagdir', 'categorydir', 'tagpagedir'].map((key) => textIn(config, key)),
  ].map(asFolder);
  return (url) => {
    const folder = folders.find((name) => name && url.startsWith(name));
    return folder && url.slice(folder.length).replace(/(\/|(\/index)?\.html)$/, '');
  };
}

/** The rules that say which files are posts, pages or neither. */
function contentRules(listing: Listing, config: Fields, layout: JekyllLayout): BlogRules {
  const isDatedPost = (file: string): boolean =>
    layout.placeOf(file).collection === 'posts' && DATE_PREFIX.test(path.posix.basename(file));
  // Without one, this is a folder of pages for GitHub Pages, or another tool's `_posts`, and all of it is writing.
  const isBlog = config.size > 0 && listing.paths.some(isDatedPost);
  const needsFrontMatter = isBlog && !listIn(config, 'plugins').includes('jekyll-optional-front-matter');
  const hasOutput = (name: string): boolean => isYes(collectionSettings(config, name), 'output');
  const isUnpublishedCollection = (name: string | undefined): boolean =>
    name !== undefined && name !== 'posts' && !hasOutput(name);
  return {
    isHtmlPage: (file) => isHtmlPage(listing, file),
    isPrivate: (file) =>
      isSettingsFile(file) || layout.isExcluded(file) || isUnpublishedCollection(layout.placeOf(file).collection),
    isContent(file) {
      const { collection } = layout.placeOf(file);
      const isSpecial = /^(_|404\.)/.test(path.posix.basename(file));
      return !isSpecial && (layout.isIncluded(file) || (collection !== undefined && hasOutput(collection)));
    },
    whyNoContent(file) {
      const isUndatedPost = layout.placeOf(file).collection === 'posts' && !isDatedPost(file);
      return isBlog && isUndatedPost
        ? leftOut('skipped-incomplete', 'Jekyll publishes no post without a date in its name')
        : undefined;
    },
    roleOf({ file, fields }: SourceFile): Role | undefined {
      const { collection, path: own } = layout.placeOf(file);
      const isPage = collection === undefined || PAGE_COLLECTIONS.includes(collection);
      if (isPage && fields.has('redirectto')) return leftOut('skipped-no-page', 'a redirect to another address');
      if (isPage && isHtmlTemplate(listing, file, layout.source)) return leftOut('skipped-template');
      if (isYes(fields, 'hidden') || isYes(fields, 'unlisted')) return 'unlisted';
      // Jekyll serves such a file as it is, and GitHub Pages renders it, so it was public but in no list.
      const isCopied = needsFrontMatter && collection !== 'posts' && !/^\s*---/.test(listing.read(file));
      if (isCopied && !/^about\b/i.test(own)) return 'unlisted';
      if (!isPage) return 'post';
      if (!isBlog) return undefined;
      if (!/^about\b/i.test(own) && LISTS_POSTS.test(listing.read(file)))
        return leftOut('skipped-list-page', 'a template that lists posts');
      if (textIn(fields, 'layout') === 'post' && fields.has('date')) return 'post';
      return isNo(fields, 'sitemap') || isNo(fields, 'nav') ? 'unlisted' : 'page';
    },
  };
}

/** Jekyll, and Octopress, which is built on it. */
export const jekyll: Generator = {
  ...liquidTemplates,
  name: 'Jekyll',
  detect: (listing) => siteFolder(listing) !== undefined,
  isProject: true,
  slugLayout: { sign: /^_posts$|^_config\.(ya?ml|toml)$/, roots: [] },
  syntax: { templates: 'liquid', markdown: 'kramdown' },
  exclusions: (listing) => CONFIG_FILES.flatMap((file) => listIn(settingsIn(listing, file), 'exclude')),
  async open(listing, reader) {
    const top = siteFolder(listing) ?? '';
    const config = reader.readLeniently(configIn(listing, top) ?? '', ['exclude', 'defaults']);
    const layout = new JekyllLayout(config, top);
    const { source } = layout;
    const basePath = asFolder(textIn(config, 'baseurl', 'root')?.replace(/^(https?:)?\/\/[^/]*/, ''));
    const { identity, ...site } = siteRules(listing, config, source, basePath);
    return {
      ...site,
      ...contentRules(listing, config, layout),
      identity: { ...identity, title: identity?.title ?? titleInTemplates(listing, source) },
      staticRoots: [source],
      keepsLineBreaks: isYes(fieldsOf(config.get('kramdown')), 'hardwrap'),
      feedUrls: feedUrls(listing, config, source),
      inheritedFields: (file) => layout.defaultsFor(file),
      oldUrls: (post) => jekyllUrls(post, layout.placeOf(post.file), config),
      tagAt: tagReader(config),
    };
  },
};
