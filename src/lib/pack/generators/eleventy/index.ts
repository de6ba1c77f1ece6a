import { fieldsOf, fieldsOrNone, isYes, listIn, splitFrontMatter, textIn } from '../../front-matter.ts';
import type { Call } from '../../script/evaluate.ts';
import { asFolder, ProjectScripts } from '../../script/project-scripts.ts';
import { isData, settingText, textsOf, valueAt } from '../../script/values.ts';
import type { BlogRules, Role, SourceFile } from '../blog-rules.ts';
import type { Generator, Listing } from '../generator.ts';
import { liquidTemplates } from '../liquid.ts';
import { underGlobs } from '../shared/globs.ts';
import { readHidden } from '../shared/hidden-file.ts';
import { themeIdentity } from '../shared/theme-identity.ts';
import { DataCascade } from './data.ts';
import { eleventyUrl } from './urls.ts';

const CONFIG_FILE = /^\.eleventy\.[cm]?js$|^eleventy\.config\.[cm]?[jt]s$/;
const IDENTITY_DATA = ['metadata', 'site', 'meta', 'siteConfig', 'siteData', 'config', 'settings', 'global'];
const COLLECTION_TAGS = ['all', 'nav', 'post', 'posts', 'page', 'pages'];
const FEED_TEMPLATE = /(^|\/)[^/]*(feed|rss|atom|json)[^/]*\.(njk|liquid)$/i;

const textOf = ({ top, read }: Listing, file: string): string => (top.includes(file) ? read(file) : '');
const argumentsOf = (calls: Call[], method: string): unknown[][] =>
  calls.filter(({ name }) => name.endsWith(method)).map(({ args }) => args);

/** Each is set by a flag in `package.json`, by a call, or in the object that the settings give. */
function foldersOf(
  listing: Listing,
  calls: Call[],
  dirs: unknown[],
): Record<'input' | 'data' | 'includes' | 'layouts' | 'output', string> {
  const stated = (name: string): string | undefined =>
    [argumentsOf(calls, `.set${name}Directory`)[0]?.[0], ...dirs.map((dir) => valueAt(dir, name.toLowerCase()))]
      .map(settingText)
      .find(Boolean);
  const flag = /eleventy[^"\n]* --input[= ]([\w./-]+)/.exec(textOf(listing, 'package.json'))?.[1];
  const input = asFolder(flag ?? stated('Input') ?? '.');
  const includes = asFolder(input, stated('Includes') ?? '_includes');
  const layouts = stated('Layouts');
  return {
    input,
    includes,
    layouts: layouts ? asFolder(input, layouts) : includes,
    data: asFolder(input, stated('Data') ?? '_data'),
    output: asFolder(stated('Output') ?? '_site'),
  };
}

/** Where the files that are copied as they are come from, by the prefix of their address. */
function passthroughFolders(calls: Call[]): { from: string; to: string }[] {
  const copies = argumentsOf(calls, '.addPassthroughCopy').flatMap(([copy]) =>
    Object.entries(isData(copy) ? copy : {}),
  );
  return copies.map(([from, to]) => ({
    from: asFolder(from.replace(/\*.*/, '')),
    to: asFolder(settingText(to) ?? ''),
  }));
}

function feedUrls(listing: Listing, input: string, feedPlugins: unknown[]): string[] {
  const templates = listing.paths.filter((file) => file.startsWith(input) && FEED_TEMPLATE.test(file));
  const permalinks = templates.map((file) => fieldsOrNone(() => splitFrontMatter(listing.read(file)).fields));
  const urls = [
    ...feedPlugins.map((options) => valueAt(options, 'outputPath')),
    ...permalinks.map((fields) => textIn(fields, 'permalink')),
  ];
  return textsOf(urls)
    .filter((url) => /^[^{]*(\.(xml|rss|atom)|feed\.json)$/.test(url))
    .map((url) => url.replace(/^\.?\//, ''));
}

async function open(listing: Listing, warn: (file: string, reason: string) => void): Promise<BlogRules> {
  const { default: slugifyWith } = await import('@sindresorhus/slugify');
  const slugify = (text: string): string => slugifyWith(text, { decamelize: false });
  const scripts = new ProjectScripts(listing, warn);
  const configFile = listing.top.toSorted().find((name) => CONFIG_FILE.test(name)) ?? '';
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
    warn(configFile, 'it ignores files by a computed pattern; list them in .eleventyignore');
  const usesGitIgnore = argumentsOf(calls, '.setUseGitIgnore')[0]?.[0] !== false;
  const isIgnored = underGlobs([
    ...textsOf(ignores),
    ...(usesGitIgnore ? textOf(listing, '.gitignore').split('\n') : []),
  ]);
  const isIgnoredInInput = underGlobs(readHidden(listing, `${input}.eleventyignore`).split('\n'), input);
  const ownFolders = [folders.data, folders.includes, folders.layouts, folders.output].filter(
    (folder) => !input.startsWith(folder),
  );
  const isAtTop = (file: string): boolean => /^([^/]+|pages\/.*|[^/]+\/index\.\w+)$/.test(file.slice(input.length));
  const hasPostFolder = listing.paths.some((file) => file.startsWith(input) && file.endsWith('.md') && !isAtTop(file));

  function roleOf({ file, fields }: SourceFile): Role | undefined {
    if (fields.has('pagination') && /\{[{%]/.test(listing.read(file)))
      return { kind: 'left out', reason: 'a template for many pages' };
    const isTagged = listIn(fields, 'tags').some((tag) => !/^(nav|pages?)$/.test(tag)) || data.isInCollection(file);
    const isDated = fields.has('date') || /\d{4}-\d{2}-\d{2}/.test(file);
    if (fields.has('eleventynavigation') && !(isTagged && isDated)) return { kind: 'page' };
    if (isYes(fields, 'eleventyexcludefromcollections') || Array.isArray(fields.get('eleventyexcludefromcollections')))
      return { kind: 'unlisted' };
    return hasPostFolder && isAtTop(file) && !isTagged && !isDated ? { kind: 'page' } : undefined;
  }

  return {
    identity: themeIdentity([
      ...globalData,
      ...addedData.map(([, value]) => value),
      ...plugins.map((options) => valueAt(options, 'metadata')),
    ]),
    contentRoots: [input],
    staticRoots: [input, ...copies.filter(({ to }) => !to).map(({ from }) => from)],
    pathAliases: Object.fromEntries(copies.filter(({ to }) => to).map(({ from, to }) => [`/${to}`, from])),
    feedUrls: feedUrls(listing, input, plugins),
    collectionTags: COLLECTION_TAGS,
    whyNoContent(file) {
      if (isIgnored(file) || isIgnoredInInput(file)) return "excluded by the site generator's settings";
      return ownFolders.some((folder) => file.startsWith(folder)) ? "one of the site generator's own files" : undefined;
    },
    inheritedFields: (file) => data.fieldsFor(file),
    roleOf,
    oldUrls: (post) => textsOf(eleventyUrl(post, input, slugify)).filter(Boolean),
    tagAt: (url) => /^tags\/([^/]+)\/?$/.exec(url)?.[1],
  };
}

/** Eleventy, whose settings are a script and whose front matter also comes from data files. */
export const eleventy: Generator = {
  ...liquidTemplates,
  name: 'Eleventy',
  detect: (listing) =>
    listing.top.some((name) => CONFIG_FILE.test(name)) || textOf(listing, 'package.json').includes('"@11ty/eleventy"'),
  open,
  isProject: true,
  contentRoots: ['content/'],
  exclusions: (listing) => textOf(listing, '.eleventyignore').split('\n'),
};
