import { orNothing } from '../../support/or-nothing.ts';
import { type Fields, listIn, textIn } from '../front-matter/parse.ts';
import type { BlogRules, SourcePost } from '../generators/generator.ts';

const SCHEME_AND_HOST = /^(https?:)?\/\/[^/]*/i;
/** A template or a pattern, which only its generator could fill in. */
const PLACEHOLDER = /\{[{%]|(^|\/):\w/;

const decoded = (url: string): string => orNothing(() => decodeURI(url)) ?? url;

/** An address as front matter writes it, from the blog's top. One on another site is not this post's. */
function fromTop(written: string, blogUrl: string | undefined): string | undefined {
  if (PLACEHOLDER.test(written) || /^(true|false)$|^\.\.?\/|\.(md|markdown|mdx)$/i.test(written)) return undefined;
  const address = decoded(written.replace(/[?#].*/s, ''));
  if (!SCHEME_AND_HOST.test(address)) return address;
  const withoutScheme = (url: string): string => url.replace(/^(https?:)?\/\/(www\.)?/i, '');
  const top = blogUrl && withoutScheme(blogUrl).replace(/\/*$/, '/');
  return top && withoutScheme(address).startsWith(top) ? withoutScheme(address).slice(top.length) : undefined;
}

/** The addresses that front matter gives a post, as they are written. */
export function statedAddresses(fields: Fields): string[] {
  return [
    ...['permalink', 'url', 'path'].flatMap((key) => textIn(fields, key) ?? []),
    ...['aliases', 'alias', 'redirectfrom'].flatMap((key) => listIn(fields, key)),
  ];
}

/** The addresses that a post had, with its own first. */
export function oldUrlsOf(post: SourcePost, rules: BlogRules, linksByName: boolean | undefined): string[] {
  const own = rules.oldUrls?.(post) ?? [];
  const { fields } = post;
  // One address alone may hold spaces and commas.
  const redirects = [textIn(fields, 'redirectfrom') ?? listIn(fields, 'redirectfrom')].flat();
  // Where links go by name, an alias is another title unless it looks like a path.
  const isAddress = (written: string): boolean => !linksByName || written.includes('/');
  // A generator knows what `permalink`, `url` and `path` mean to it, and that a relative alias starts at the post.
  const stated =
    own.length > 0
      ? [
          ...listIn(fields, 'aliases').filter((alias) => alias.startsWith('/') && !own.includes(`${alias.slice(1)}/`)),
          ...redirects,
        ]
      : statedAddresses(fields).filter(isAddress);
  const urls = [...own, ...stated.flatMap((written) => fromTop(written, rules.identity?.url) ?? [])];
  return [...new Set(urls.map((url) => url.normalize('NFC').replace(/^\/+/, '')))].filter(Boolean);
}
