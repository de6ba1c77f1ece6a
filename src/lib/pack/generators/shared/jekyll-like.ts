// What Jekyll and Hexo have in common: a `_config.yml`, themes that use the same keys in it, and HTML pages.

import { type Fields, fieldsOf, textIn } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules } from '../generator.ts';
import { publicAddress } from './urls.ts';

const FRONT_MATTER = /^\s*---[ \t]*\r?\n[\s\S]*?^---[ \t]*$/m;
/** A page with a loop, a form or a document of its own is made by its code. */
const PAGE_CODE = /\{%-?\s*for\b|<%|<(form|input|canvas|html)\b/i;
const NOT_PROSE = /<(script|style|h1)\b[\s\S]*?<\/\1>|<!--[\s\S]*?-->|\{%[\s\S]*?%\}|\{\{[\s\S]*?\}\}|<[^>]*>/gi;
const SERVICE_PAGE = /(^|\/)(\d{3}|offline|search|sitemap|thanks)(\/index)?\.html$/;

/** Settings were never served, and often hold the keys of comment and deployment services. */
export const isSettingsFile = (file: string): boolean => /(^|\/)_config[\w.-]*\.(ya?ml|toml)$/.test(file);

/** A list, or one value as a list of one. Unlike a list of tags, a value is never split. */
export function valuesIn(fields: Fields, key: string): string[] {
  const value = fields.get(key);
  const values = Array.isArray(value) ? value.flat() : [textIn(fields, key)];
  return values.filter((item): item is string => typeof item === 'string' && item !== '');
}

/** The address in the `CNAME` file that GitHub Pages takes its domain from. */
export function customDomain({ paths, read }: Listing, source: string): string | undefined {
  const file = [`${source}CNAME`, 'CNAME'].find((name) => paths.includes(name));
  const host = file && /^(?:https?:\/\/)?([\w-]+(?:\.[\w-]+)+)/.exec(read(file).trim())?.[1];
  return host ? `https://${host}` : undefined;
}

function addressOf(config: Fields, basePath: string, domain: string | undefined): string | undefined {
  const site = (publicAddress(textIn(config, 'url', 'productionurl')) ?? domain)?.replace(/\/*$/, '/');
  return site && (site.endsWith(`/${basePath}`) ? site : site + basePath);
}

function authorsOf(config: Fields): string[] | undefined {
  const people = ['author', 'owner', 'social'].flatMap((key) => [config.get(key)].flat());
  const names = people.flatMap((person) =>
    typeof person === 'string' ? [person.trim()] : (textIn(fieldsOf(person), 'name') ?? []),
  );
  const authors = [...new Set(names)].filter((name) => name && !/^(null|~|John Doe)$|^https?:/.test(name));
  return authors.length > 0 ? authors : undefined;
}

/** The blog's name and addresses. `source` is the folder that is built. */
export function siteRules(listing: Listing, config: Fields, source: string, basePath: string): BlogRules {
  const domain = customDomain(listing, source);
  const languages = ['lang', 'language', 'locale', 'defaultlang'].flatMap((key) => valuesIn(config, key));
  const identity = {
    title: textIn(config, 'title', 'name', 'sitetitle', 'sitename'),
    description: textIn(config, 'description', 'subtitle', 'tagline', 'sitedescription'),
    language: languages.find((name) => /^[a-z]{2,3}([-_]\w+)*$/i.test(name))?.replaceAll('_', '-'),
    url: addressOf(config, basePath, domain),
    timeZone: textIn(config, 'timezone'),
    authors: authorsOf(config),
  };
  return { identity, basePath, otherUrls: domain ? [domain] : [], contentRoots: [source] };
}

/** They make a page of any HTML file with front matter. Some of those are writing, and the rest templates. */
export function isHtmlPage({ read }: Listing, file: string): boolean {
  return file.endsWith('.html') && FRONT_MATTER.exec(read(file))?.index === 0;
}

/** Whether a file is an HTML page with no writing of its own. `source` is the folder that is built. */
export function isHtmlTemplate({ read }: Listing, file: string, source: string): boolean {
  if (!file.endsWith('.html')) return false;
  const body = read(file).replace(FRONT_MATTER, '');
  const hasProse = /\p{L}/u.test(body.replace(NOT_PROSE, ''));
  return !hasProse || PAGE_CODE.test(body) || SERVICE_PAGE.test(file) || file === `${source}index.html`;
}
