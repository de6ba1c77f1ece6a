import type { AstroConfig } from 'astro';
import { ROOT, siteHref } from '../lib/content/html.ts';
import { folderName } from '../lib/content/slug.ts';
import type { Post } from '../lib/site/load/blog.ts';
import type { OwnOptions } from './options.ts';

const POST_URL = new RegExp(`${ROOT}posts/([^/"]+)/`, 'g');
const TAG_URL = new RegExp(`${ROOT}tags/([^/"]+)/`, 'g');
const TAG_LINK = new RegExp(`<a href="${ROOT}tags/[^>]*>`, 'g');

const encodePath = (text: string): string => siteHref(text).slice(ROOT.length);

/** An entry's id: the folder that pinpress's own site gives the post, so that both can have the same URLs. */
export const idOf = (post: Post): string => post.path.slice('posts/'.length, -1);

/** Below `public/`. Each collection has its own, as each removes the files that it does not use. */
export const mediaFolderOf = (collection: string): string => `pinpress-media/${folderName(collection)}/`;

/** Where posts, tags and media are in the Astro site. */
export class Routes {
  /** Covers every URL that is given. */
  readonly key: string;
  readonly #base: string;
  readonly #post: string;
  readonly #tag: string | undefined;
  readonly #media: string;

  constructor(config: AstroConfig, collection: string, { postRoute, tagRoute }: OwnOptions) {
    const base = config.base.replace(/\/*$/, '/');
    const belowBase = (route: string): string => base + route.replace(/^\/+/, '');
    const hasNoSlash = config.trailingSlash === 'never' || config.build.format === 'file';
    this.#base = base;
    this.#post = belowBase(postRoute ?? (hasNoSlash ? 'posts/[id]' : 'posts/[id]/'));
    this.#tag = tagRoute && belowBase(tagRoute);
    this.#media = belowBase(encodePath(mediaFolderOf(collection)));
    this.key = [base, this.#post, this.#tag, this.#media].join(' ');
  }

  post(post: Post): string {
    return this.#post.replaceAll('[id]', () => encodePath(idOf(post)));
  }

  tag(slug: string): string | undefined {
    return this.#tag?.replaceAll('[tag]', () => encodePath(slug));
  }

  /** Turns the URLs of pinpress's own site, in HTML or in an attribute's value, into those of this one. */
  resolve(text: string): string {
    const tagRoute = this.#tag;
    const withTags = tagRoute
      ? text.replace(TAG_URL, (_url, slug: string) => tagRoute.replaceAll('[tag]', () => slug))
      : text.replace(TAG_LINK, '<a>');
    return withTags
      .replace(POST_URL, (_url, id: string) => this.#post.replaceAll('[id]', () => id))
      .replaceAll(`${ROOT}media/`, () => this.#media)
      .replaceAll(ROOT, () => this.#base);
  }
}
