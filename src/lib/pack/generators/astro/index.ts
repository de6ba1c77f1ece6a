import { slug as githubSlug } from 'github-slugger';
import { MARKDOWN } from '../../../names/source.ts';
import { fieldsOf, textIn } from '../../front-matter/parse.ts';
import { type Cause, leftOut } from '../../report.ts';
import { isData, settingText, valueAt } from '../../script/values.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules, Generator, Identity, Role, SourceFile, SourcePost } from '../generator.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { customDomain } from '../shared/jekyll-like.ts';
import { joinFolder, ProjectScripts } from '../shared/project-scripts.ts';
import { themeIdentity } from '../shared/theme-identity.ts';
import { datePlaceholders } from '../shared/urls.ts';
import { type Collection, collectionsOf } from './collections.ts';

const CONFIG_FILE = /^astro\.config\.\w+$/;
/** Where themes keep a blog's name, once the source folder is taken off. */
const THEME_SETTINGS =
  /^((config|data|lib|utils|settings)\/)?(consts?|constants|config|settings|site([.-]?(config|data|meta\w*))?|(?!astro\.|content\.|tailwind|eslint|postcss|prettier|uno|vite)[\w-]+\.config|(?<=config\/)index)\.([cm]?[jt]s|json)$/i;
const SITE_OBJECT = /^(default|(site|theme|blog|user|app)_?(config|data|info|meta\w*|settings)?|config|meta(data)?)$/i;
const FEED_ROUTE = /^((?:[\w/-]*\/)?(?:rss|feed|atom|index)\.xml|feed\.json)\.[jt]s$/;
const PAGE_COLLECTION = /^(pages?|spec|about|legal)$/;
const DATA_COLLECTION = /^(authors?|tags?|categories|series|i18n)$/;
const DATE_KEYS = ['date', 'pubdate', 'pubdatetime', 'publishdate', 'published'];

const bare = (url: string): string => url.replace(/^\/+|\/+$/g, '');
const withoutIndex = (file: string): string => file.replace(MARKDOWN, '').replace(/(^|\/)index$/, '');

function identityOf(listing: Listing, scripts: ProjectScripts, configFile: string, source: string): Identity {
  const config = scripts.value(configFile);
  const starlight = scripts.script(configFile)?.calls.find(({ name }) => name === 'starlight')?.args[0];
  const files = listing.paths.filter((file) =>
    THEME_SETTINGS.test(file.startsWith(source) ? file.slice(source.length) : file),
  );
  const modules = files.map((file) => scripts.script(file)?.exports ?? {});
  const objects = modules.flatMap((exports) =>
    Object.entries(exports)
      .filter(([name]) => SITE_OBJECT.test(name))
      .map(([, value]) => value),
  );
  const profiles = modules.map((exports) => ({ author: exports.profileConfig ?? exports.AUTHOR }));
  const site = settingText(valueAt(config, 'site'));
  const base = bare(settingText(valueAt(config, 'base')) ?? '');
  const url = site && base && URL.canParse(site) ? new URL(`/${base}/`, site).href : site;
  const locale = valueAt(starlight, 'locales', 'root', 'lang') ?? valueAt(config, 'i18n', 'defaultLocale');
  const nested = objects.map((object) => fieldsOf(object).get('site'));
  return themeIdentity([
    { url },
    starlight,
    ...nested,
    ...objects,
    ...modules,
    ...profiles,
    { locale, url: customDomain(listing, 'public/') },
  ]);
}

/** Fills a route's parameters. Gives nothing if one is not known. */
function entryUrl({ folder, route = '' }: Collection, { file, fields, date }: SourcePost): string | undefined {
  const pathId = withoutIndex(file.slice(folder.length))
    .split('/')
    .map((part) => githubSlug(part))
    .join('/');
  const id = textIn(fields, 'slug', 'postslug', 'abbrlink') ?? pathId;
  const url = route.replace(/\[(\.\.\.)?(\w+)\]/g, (parameter, rest, name: string, at: number) => {
    if (!route.includes('[', at + 1)) return id;
    if (/^(year|month|day)$/.test(name)) return (date && datePlaceholders(date)[name]) ?? parameter;
    return textIn(fields, name.toLowerCase()) ?? (rest ? '' : parameter);
  });
  return route && !url.includes('[') ? bare(url) : undefined;
}

/** The addresses that the settings redirect to `url`. Both may end in the same parameter. */
function redirectsTo(url: string, redirects: unknown): string[] {
  return Object.entries(isData(redirects) ? redirects : {}).flatMap(([from, to]) => {
    const target = bare(settingText(to) ?? settingText(valueAt(to, 'destination')) ?? '');
    const [prefix = '', parameter] = target.split(/(\[[^\]]*\])$/);
    if (!parameter) return target === url ? [bare(from)] : [];
    return url.startsWith(prefix) ? [bare(from).replace(parameter, () => url.slice(prefix.length))] : [];
  });
}

async function open(listing: Listing, { warn }: SettingsReader): Promise<BlogRules> {
  const scripts = new ProjectScripts(listing, warn);
  const configFile = listing.top.find((name) => CONFIG_FILE.test(name)) ?? '';
  const config = scripts.value(configFile);
  const source = joinFolder(settingText(valueAt(config, 'srcDir')) ?? 'src');
  const pages = `${source}pages/`;
  const isStarlight = scripts.script(configFile)?.calls.some(({ name }) => name === 'starlight');
  const collections = collectionsOf(listing, scripts, source).map((collection) =>
    isStarlight && collection.name === 'docs' ? { ...collection, route: '[...slug]' } : collection,
  );
  const collectionOf = (file: string): Collection | undefined => collections.find(({ holds }) => holds(file));
  const ending = valueAt(config, 'build', 'format') === 'file' ? '.html' : '/';

  function roleOf({ file, fields }: SourceFile): Role | undefined {
    const isTopPage = file.startsWith(pages) && !withoutIndex(file.slice(pages.length)).includes('/');
    const isPage = PAGE_COLLECTION.test(collectionOf(file)?.name ?? '') || (isTopPage && !textIn(fields, ...DATE_KEYS));
    return isPage ? 'page' : undefined;
  }

  function urlOf(post: SourcePost): string | undefined {
    if (post.file.startsWith(pages)) return withoutIndex(post.file.slice(pages.length));
    const collection = collectionOf(post.file);
    if (!collection || collection.route) return collection && entryUrl(collection, post);
    // With no route of its own, an entry is shown by the page of its name.
    const name = withoutIndex(post.file.slice(collection.folder.length));
    return scripts.has(`${pages}${name}.astro`) ? name : undefined;
  }

  function whyNoContent(file: string): Cause | undefined {
    const collection = collectionOf(file);
    if (collection)
      return DATA_COLLECTION.test(collection.name) ? leftOut('skipped-generator-file', "a theme's data") : undefined;
    if (collections.some(({ folder }) => file.startsWith(folder)) && !file.startsWith(pages))
      return leftOut('skipped-outside-content', 'in no collection');
    return /^(components|layouts|assets|styles)\//.test(file.slice(source.length))
      ? leftOut('skipped-generator-file')
      : undefined;
  }

  const outside = collections.map(({ folder }) => folder).filter((folder) => !folder.startsWith(source));
  const inPages = listing.paths.filter((file) => file.startsWith(pages)).map((file) => file.slice(pages.length));
  return {
    identity: identityOf(listing, scripts, configFile, source),
    contentRoots: [...new Set(['content/', ...outside, source])],
    staticRoots: [joinFolder(settingText(valueAt(config, 'publicDir')) ?? 'public')],
    pathAliases: { '@/': source, '~/': source, ...scripts.pathAliases },
    feedUrls: inPages.flatMap((file) => FEED_ROUTE.exec(file)?.[1] ?? []),
    whyNoContent,
    isContent: (file) => Boolean(collectionOf(file)?.hasLoader) && !/\/(_[^/]*|404\.\w+)$/.test(file),
    roleOf,
    oldUrls(post) {
      const url = urlOf(post);
      if (url === undefined)
        warn({
          code: 'old-url-unknown',
          file: post.file,
          reason: 'no route tells its old URL; write it in redirect_from',
        });
      if (!url) return [];
      // AstroPaper and its forks leave folders that start with `_` out of an address.
      const forms = new Set([url.replace(/(?<=^|\/)_[^/]*\//g, ''), url]);
      const urls = [...forms].flatMap((form) => [form, ...redirectsTo(form, valueAt(config, 'redirects'))]);
      return urls.map((each) => (each.endsWith('.html') ? each : each + ending));
    },
    tagAt: (url) => /^(?:archive\/)?(?:tags?|categor(?:y|ies))\/([^/]+)\/?$/.exec(url)?.[1],
  };
}

/** Astro, which keeps its posts among its sources. */
export const astro: Generator = {
  name: 'Astro',
  detect: ({ top }) => top.some((name) => CONFIG_FILE.test(name)),
  open,
  isProject: true,
  contentRoots: ['content/', 'src/'],
  slugLayout: { sign: CONFIG_FILE, roots: ['content/', 'src/'] },
  syntax: { markdown: 'remark' },
};
