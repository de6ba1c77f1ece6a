import { keyOfText } from '../../ipfs/cid.ts';
import { printable, truncate } from '../../support/text.ts';
import { type Attributes, escapeHtml, openTag, siteHref } from '../html.ts';
import { downloadTag, mediaHtml } from '../media/markup.ts';
import type { Media } from '../media/types.ts';
import { sizeAttributes, type WrittenSize } from '../media/written-size.ts';
import { slugify } from '../slug.ts';
import type { Budget } from './budget.ts';
import { destinationOf } from './urls.ts';

export interface Embed {
  cid: string;
  path: string[];
}

/** A `data:` URL is a whole file, and only its start tells a reader anything. */
const DATA_URL_SHOWN = 60;

/** Names a file by its CID's key and its path. */
function embedKey({ cid, path }: Embed): string {
  return [keyOfText(cid), ...path].join('/');
}

/** Writes the links and images of one text, whether they were typed as Markdown or as HTML. */
export class Links {
  /** Files that the text shows and `files` does not know of yet. */
  readonly wanted = new Map<string, Embed>();
  /** Keys of the files that have a place in the text. */
  readonly placed = new Set<string>();
  /** Slugs of the posts that the text links to. */
  readonly posts = new Set<string>();
  /** Slugs of the tags whose pages it links to. */
  readonly tagPages = new Set<string>();
  readonly #mayLinkToTags: boolean;
  readonly #files: ReadonlyMap<string, Media | undefined>;
  readonly #idPrefix: string;
  readonly #budget: Budget;

  constructor(files: ReadonlyMap<string, Media | undefined>, idPrefix: string, budget: Budget, mayLinkToTags: boolean) {
    this.#mayLinkToTags = mayLinkToTags;
    this.#files = files;
    this.#idPrefix = idPrefix;
    this.#budget = budget;
  }

  /** The opening tag, or nothing where the link leads nowhere. */
  open(url: string, label: string, attributes: Attributes = {}): string | undefined {
    const tag = this.#open(url, label, attributes);
    return tag && this.#budget.keep(tag);
  }

  /** What follows the label of a link that leads nowhere, so that its address can still be read. */
  dropped(url: string, label = ''): string {
    const address = /^\s*data:/i.test(url) ? truncate(url, DATA_URL_SHOWN) : url.trim();
    return address && address !== label
      ? this.#budget.keep(`<span class="address"> (${escapeHtml(address)})</span>`)
      : '';
  }

  embed(url: string, alt: string, title: string | undefined, element = 'img', size?: WrittenSize): string {
    return this.#budget.keep(this.#embed(url, alt, title, element, size));
  }

  #open(url: string, label: string, attributes: Attributes): string | undefined {
    const to = destinationOf(url);
    if (to.kind === 'web')
      return openTag('a', { href: to.url, rel: this.#idPrefix ? 'nofollow ugc' : undefined, ...attributes });
    // `Anchors` finds what this names, once the whole text is known.
    if (to.kind === 'fragment') return openTag('a', { href: `#${printable(to.id)}` });
    if (to.kind === 'post') {
      this.posts.add(to.slug);
      return openTag('a', { href: siteHref(`posts/${to.slug}/`) + (to.fragment && `#${slugify(to.fragment)}`) });
    }
    if (to.kind === 'tag' && this.#mayLinkToTags) {
      this.tagPages.add(to.slug);
      return openTag('a', { href: siteHref(`tags/${to.slug}/`) });
    }
    if (to.kind !== 'ipfs') return undefined;
    const media = this.#files.get(embedKey(to));
    if (!media)
      return openTag('a', { href: ['ipfs:/', to.cid, ...to.path.map(encodeURIComponent)].join('/'), ...attributes });
    this.placed.add(embedKey(to));
    return downloadTag(media, label);
  }

  #embed(url: string, alt: string, title: string | undefined, element: string, size?: WrittenSize): string {
    const from = destinationOf(url);
    if (from.kind === 'ipfs') {
      const key = embedKey(from);
      if (!this.#files.has(key)) this.wanted.set(key, from);
      const media = this.#files.get(key);
      if (media) this.placed.add(key);
      if (media) return mediaHtml(media, alt, title, size);
    } else if (from.kind === 'data' || (from.kind === 'web' && /^http/i.test(from.url))) {
      if (element !== 'img')
        return `${openTag('a', { href: from.kind === 'web' ? from.url : undefined })}${escapeHtml(alt || from.url)}</a>`;
      return openTag('img', {
        src: from.url,
        alt,
        title,
        ...sizeAttributes(size),
        loading: 'lazy',
        referrerpolicy: 'no-referrer',
      });
    }
    return escapeHtml(alt || url);
  }
}
