import path from 'node:path';
import { folderName, slugify, toTag } from '../../content/slug.ts';
import type { BlogRules } from '../generators/generator.ts';
import type { PostFile } from '../post/facts.ts';
import { bareAddress } from './addresses.ts';

/** The address of a list of posts, whose last part may be some post's slug too. */
const LISTING = /(^|\/)(tags?|categor(y|ies)|series|authors?|topics?)\/[^/]+$/;
/** The group is the tag. */
const TAG_PAGE = /(?:^|\/)(?:tags?|categor(?:y|ies)|topics?)\/(.+)$/;
const DAY_IN_ADDRESS = /(\d{4})\/(\d\d)\/(\d\d)\//;

const looseAddress = (address: string): string => bareAddress(address).toLowerCase();

/** Finds the post or tag whose page was at an address of the earlier site. */
export class OldPages {
  readonly #rules: BlogRules;
  readonly #byOldUrl = new Map<string, PostFile>();
  readonly #byLooseOldUrl = new Map<string, PostFile>();
  readonly #byName = new Map<string, PostFile>();
  readonly #tagSlugs: Set<string>;
  /** By their words alone, as other generators drop accents and signs. */
  readonly #tagSlugsByWords: Map<string, string>;

  constructor(posts: PostFile[], rules: BlogRules) {
    this.#rules = rules;
    // A later entry wins, so a post's own address counts for more than another's redirect.
    const redirects = posts.flatMap((post) => post.oldUrls.slice(1).map((url) => ({ url, post })));
    const own = posts.flatMap((post) => post.oldUrls.slice(0, 1).map((url) => ({ url, post })));
    for (const { url, post } of [...redirects, ...own]) {
      this.#byOldUrl.set(bareAddress(url), post);
      this.#byLooseOldUrl.set(looseAddress(url), post);
    }
    for (const post of posts) for (const alias of post.aliases) this.#byName.set(looseAddress(alias), post);
    for (const post of posts) this.#byName.set(looseAddress(post.slug), post);

    const names = posts.filter(({ role }) => !role).flatMap((post) => post.tags);
    // Of two names with the same words, the one used last counts.
    const tags = [...new Set(names.reverse())].reverse().map(toTag);
    this.#tagSlugs = new Set(tags.map(({ slug }) => slug));
    this.#tagSlugsByWords = new Map(tags.map(({ name, slug }) => [slugify(name) || slug, slug]));
  }

  postAt(address: string): PostFile | undefined {
    return this.#byOldUrl.get(bareAddress(address)) ?? this.#byLooseOldUrl.get(looseAddress(address));
  }

  /** By a slug or another name, or else by the address's last part, in the language that its first part names. */
  guessPost(address: string): PostFile | undefined {
    const whole = looseAddress(address);
    const known = this.#byName.get(whole);
    const namesFile = /\.(?!html?$)\w+$/.test(address);
    if (known || namesFile || LISTING.test(whole)) return known;
    const last = path.posix.basename(whole);
    const first = whole.split('/')[0];
    const day = DAY_IN_ADDRESS.exec(whole)?.slice(1).join('-');
    const slugs = [`${last}-${first}`, `${last}-${day}`, last, slugify(last)];
    return slugs.map((slug) => slug && this.#byName.get(slug)).find(Boolean) || undefined;
  }

  /** The slug of a tag that has a page on the site. */
  tagNamed(name: string): string | undefined {
    const slug = folderName(name);
    return this.#tagSlugs.has(slug) ? slug : this.#tagSlugsByWords.get(slugify(name));
  }

  tagAt(address: string): string | undefined {
    const usual = TAG_PAGE.exec(bareAddress(address))?.[1];
    // A category inside another is a tag of its own.
    const names = [this.#rules.tagAt?.(address.replace(/^\//, '')), usual, usual?.split('/').at(-1)];
    return names.map((name) => name && this.tagNamed(name)).find(Boolean);
  }
}
