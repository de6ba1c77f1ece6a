// What Jekyll and Hexo have in common: a `_config.yml`, and themes that use the same keys in it.
import { type Fields, fieldsOf, textIn } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';
import type { Identity } from '../blog-rules.ts';
import { publicAddress } from './urls.ts';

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

export function identityOf(config: Fields, basePath: string, domain: string | undefined): Identity {
  const languages = ['lang', 'language', 'locale', 'defaultlang'].flatMap((key) => valuesIn(config, key));
  return {
    title: textIn(config, 'title', 'name', 'sitetitle', 'sitename'),
    description: textIn(config, 'description', 'subtitle', 'tagline', 'sitedescription'),
    language: languages.find((name) => /^[a-z]{2,3}([-_]\w+)*$/i.test(name))?.replaceAll('_', '-'),
    url: addressOf(config, basePath, domain),
    timeZone: textIn(config, 'timezone'),
    authors: authorsOf(config),
  };
}
