import { fieldsOf, fieldsOrNone, isYes, listIn, textIn } from '../../front-matter/parse.ts';
import { leftOut } from '../../report.ts';
import { textsOf, valueAt } from '../../script/values.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules, Generator, Role, SourceFile, SourcePost } from '../generator.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { customDomain } from '../shared/jekyll-like.ts';
import { liquidTemplates } from '../shared/liquid.ts';
import { underGlobs } from '../shared/patterns.ts';
import { ProjectScripts } from '../shared/project-scripts.ts';
import { themeIdentity } from '../shared/theme-identity.ts';
import { DataCascade, hidesByOwnRule } from './data.ts';
import { argumentsOf, feedUrls, foldersOf, passthroughFolders } from './settings.ts';
import { eleventyUrl, slugFilters } from './urls.ts';

const CONFIG_FILE = /^\.eleventy\.[cm]?js$|^eleventy\.config\.[cm]?[jt]s$/;
const IDENTITY_DATA = ['metadata', 'site', 'meta', 'siteConfig', 'siteData', 'config', 'settings', 'global'];
const COLLECTION_TAGS = ['all', 'nav', 'post', 'posts', 'page', 'pages'];
/** Eleventy, unlike Jekyll, publishes a folder such as `_notes/`. */
const UNDERSCORED_FOLDER = /(^|\/)_[^/]+\//;
const SUPPORT_FOLDER = /(^|\/)_(11ty|config|components|data|includes|layouts|partials|site|templates)\//;
const ABOUT_PAGE = /(^|\/)about(\/index)?\.\w+$/i;

async function open(listing: Listing, reader: SettingsReader): Promise<BlogRules> {
  const scripts = new ProjectScripts(listing, reader.warn);
  const configFile = listing.top.find((name) => CONFIG_FILE.test(name)) ?? '';
  const { calls = [], exports = {} } = scripts.script(configFile) ?? {};
  const configs = [exports.config, scripts.value(configFile)];
  const folders = foldersOf(
    listing,
    calls,
    configs.map((config) => valueAt(config, 'dir')),
  );
  const { input } = folders;
  const data = new DataCascade(listing, scripts, folders);
  const plugins = argumentsOf(calls, '.addPlugin').map(([, options]) => options);
  const addedData = argumentsOf(calls, '.addGlobalData').filter(([name]) => IDENTITY_DATA.includes(String(name)));
  const globalData = IDENTITY_DATA.map((name) => Object.fromEntries(fieldsOrNone(() => fieldsOf(data.global(name)))));
  const copies = passthroughFolders(calls);

  const ignores = argumentsOf(calls, 'ignores.add').map(([pattern]) => pattern);
  if (textsOf(ignores).length < ignores.length)
    reader.doubt(
      configFile,
      'ignores.add',
      'it ignores files by a computed pattern',
      'list them in .eleventyignore instead',
    );
  if (hidesByOwnRule(calls, listing.read(configFile)))
    reader.doubt(
      configFile,
      'addPreprocessor',
      'a preprocessor drops posts by a rule of its own',
      'remove it, and mark them draft: true',
    );
  const usesGitIgnore = argumentsOf(calls, '.setUseGitIgnore')[0]?.[0] !== false;
  const isIgnored = underGlobs([...textsOf(ignores), ...(usesGitIgnore ? listing.read('.gitignore').split('\n') : [])]);
  const isIgnoredInInput = underGlobs(listing.read(`${input}.eleventyignore`).split('\n'), input);
  const ownFolders = [folders.data, folders.includes, folders.layouts, folders.output].filter(
    (folder) => !input.startsWith(folder),
  );
  const isAtTop = (file: string): boolean => /^([^/]+|pages\/.*|[^/]+\/index\.\w+)$/.test(file.slice(input.length));
  const hasPostFolder = listing.paths.some((file) => file.startsWith(input) && file.endsWith('.md') && !isAtTop(file));

  function roleOf({ file, fields }: SourceFile): Role | undefined {
    if (fields.has('pagination') && /\{[{%]/.test(listing.read(file)))
      return leftOut('skipped-template', 'a template for many pages');
    const isTagged = listIn(fields, 'tags').some((tag) => !/^(nav|pages?)$/.test(tag)) || data.isInCollection(file);
    const isDated = fields.has('date') || /\d{4}-\d{2}-\d{2}/.test(file);
    if (fields.has('eleventynavigation') && !(isTagged && isDated)) return 'page';
    // Blogs keep About out of their collections to keep it out of the feed, and not to hide it.
    if (isAtTop(file) && ABOUT_PAGE.test(file)) return 'page';
    if (isYes(fields, 'eleventyexcludefromcollections') || Array.isArray(fields.get('eleventyexcludefromcollections')))
      return 'unlisted';
    return hasPostFolder && isAtTop(file) && !isTagged && !isDated ? 'page' : undefined;
  }

  const hasOwnSlugs = argumentsOf(calls, 'Filter').some(([name]) => name === 'slug' || name === 'slugify');
  const filterSets = await slugFilters(hasOwnSlugs);

  function oldUrls(post: SourcePost): string[] {
    const urls = textsOf(filterSets.map((filters) => eleventyUrl(post, input, filters)));
    if (urls.length === 0)
      reader.warn({
        code: 'old-url-unknown',
        file: post.file,
        reason: 'its permalink needs code to be run; write its old URL in redirect_from',
      });
    return [...new Set(urls)].filter(Boolean);
  }

  return {
    identity: themeIdentity([
      ...globalData,
      ...addedData.map(([, value]) => value),
      ...plugins.map((options) => valueAt(options, 'metadata')),
      { url: customDomain(listing, input) },
    ]),
    contentRoots: [input],
    staticRoots: [input, ...copies.filter(({ to }) => !to).map(({ from }) => from)],
    pathAliases: Object.fromEntries(copies.filter(({ to }) => to).map(({ from, to }) => [`/${to}`, from])),
    feedUrls: feedUrls(listing, input, plugins),
    topicsOf(fields) {
      // A string is one tag, spaces and all.
      const tags = textsOf(textIn(fields, 'tags')?.split(',') ?? listIn(fields, 'tags'));
      return tags.map((tag) => tag.trim()).filter((tag) => tag && !COLLECTION_TAGS.includes(tag));
    },
    isContent: (file) => UNDERSCORED_FOLDER.test(file) && !SUPPORT_FOLDER.test(file),
    whyNoContent(file) {
      if (isIgnored(file) || isIgnoredInInput(file)) return leftOut('skipped-excluded');
      return ownFolders.some((folder) => file.startsWith(folder)) ? leftOut('skipped-generator-file') : undefined;
    },
    inheritedFields: (file) => data.fieldsFor(file),
    roleOf,
    oldUrls,
    tagAt: (url) => /^tags\/([^/]+)\/?$/.exec(url)?.[1],
  };
}

/** Eleventy, whose settings are a script and whose front matter also comes from data files. */
export const eleventy: Generator = {
  ...liquidTemplates,
  name: 'Eleventy',
  detect: (listing) =>
    listing.top.some((name) => CONFIG_FILE.test(name)) || listing.read('package.json').includes('"@11ty/eleventy"'),
  open,
  isProject: true,
  contentRoots: ['content/'],
  slugLayout: { sign: /^\.eleventy\.c?js$|^eleventy\.config\.\w+$/, roots: ['content/'] },
  syntax: { templates: 'liquid', hasNoEmoji: true },
  exclusions: (listing) => listing.read('.eleventyignore').split('\n'),
};
