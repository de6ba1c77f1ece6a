import { type SiteSettings, siteSettingsOf } from '../../config/settings.ts';
import { directionOf } from '../../content/direction.ts';
import type { Attachment } from '../../content/entry.ts';
import { ROOT, siteHref } from '../../content/html.ts';
import { detectLanguage } from '../../content/language.ts';
import { type Image, pictureOf } from '../../content/media/types.ts';
import { fingerprint } from '../../support/hash.ts';
import { oneLine, truncate } from '../../support/text.ts';
import { isoSeconds } from '../../support/time.ts';
import type { Blog, Comment, Dated, Item, Post } from '../load/blog.ts';
import type { Strings } from '../locales/index.ts';
import type * as Data from '../page-data.ts';
import { attachmentView } from './attachment-view.ts';
import { isPage, pagesOf } from './own-pages.ts';
import type { Slice } from './paginate.ts';
import { personView } from './person-view.ts';
import { renamedFolders } from './renamed-folders.ts';
import { Sections } from './sections.ts';
import { type PageSettings, siteData } from './site-data.ts';

const LABEL_LENGTH = 70;
const DESCRIPTION_LENGTH = 300;
/** A smaller picture is a badge or an icon, and a longer one a rule or a strip: neither survives being cropped. */
const COVER = { minWidth: 240, minHeight: 120, maxRatio: 4 };
const POST_LINK = new RegExp(`<a href="${ROOT}posts/([^/"]+)/[^"]*">`, 'g');
const TAG_LINK = new RegExp(`<a href="${ROOT}tags/([^/"]+)/"[^>]*>`, 'g');

export const firstImage = (post: Post): Image | undefined => post.media.find((media) => media.kind === 'image');

const suitsCover = ({ width, height }: Image): boolean =>
  width >= COVER.minWidth && height >= COVER.minHeight && Math.max(width / height, height / width) <= COVER.maxRatio;

export const coverOf = (post: Post): Image | undefined =>
  post.media.filter((media) => media.kind === 'image').find(suitsCover);

/** Turns the blog into what pages display. */
export class Views {
  readonly blog: Blog;
  /** All that pages may know of the settings, and so a part of every page's key. */
  readonly settings: PageSettings;
  readonly site: Data.SiteData;
  /** Covers what all pages share. */
  readonly key: string;
  readonly t: Strings;
  readonly description: string;
  readonly sections: Sections;
  /** Any page may link to one of these. */
  readonly renamed: Map<string, string>;
  #postSlugs: Set<string | undefined> | undefined;
  readonly #tagSlugs: Set<string>;
  readonly #dates = new Map<string, Data.DateView>();
  #postsByKey: Map<string, Post> | undefined;

  constructor(blog: Blog, all: SiteSettings) {
    // The blog already lacks what is hidden, and hiding one more comment should not render every page again.
    const { hide: _hide, ...settings } = siteSettingsOf(all);
    const site = siteData(blog, settings);
    this.blog = blog;
    this.settings = settings;
    this.site = site;
    this.t = site.t;
    this.sections = new Sections(blog, site);
    this.#tagSlugs = new Set(blog.posts.flatMap(({ tags }) => tags.map((tag) => tag.slug)));
    this.renamed = renamedFolders(blog.inOrder, this.#tagSlugs);
    // The interface's words follow from the language and the settings.
    this.key = fingerprint([settings, { ...site, t: undefined }, ...this.renamed]);
    this.description =
      settings.description ||
      truncate(oneLine(blog.root.introduction), DESCRIPTION_LENGTH) ||
      site.t.postsBy(site.owner.name);
  }

  #hasPost(slug: string): boolean {
    this.#postSlugs ??= new Set(this.blog.inOrder.map((post) => post.slug));
    return this.#postSlugs.has(slug);
  }

  /** The name of a tag's folder in `tags/`. */
  tagFolder(slug: string): string {
    return this.renamed.get(`tags/${slug}/`)?.split('/')[1] ?? slug;
  }

  /** Covers a text and whether the posts and tags that it links to exist. */
  keyOf({ hash, posts, tagPages }: Post | Comment): string {
    let key = hash;
    for (const slug of posts) key += Number(this.#hasPost(slug));
    if (tagPages) for (const slug of tagPages) key += Number(this.#tagSlugs.has(slug));
    return key;
  }

  /** Covers one page of a list of posts. */
  keyOfSlice({ key, items }: Slice<Post>): string {
    return key + items.map((post) => this.keyOf(post)).join();
  }

  date({ time, day }: Dated): Data.DateView | undefined {
    if (time === undefined || !day) return undefined;
    // Each post's date is shown on five pages or more.
    const key = `${day} ${time}`;
    const known = this.#dates.get(key);
    if (known) return known;
    const [year, month, dayOfMonth] = day.split('-').map(Number) as [number, number, number];
    const date = { iso: isoSeconds(time), label: this.t.date(year, month, dayOfMonth) };
    this.#dates.set(key, date);
    return date;
  }

  #kindLabel({ media }: Post): string {
    const kind = media[0]?.kind ?? 'note';
    return this.t[kind === 'image' ? 'photo' : kind];
  }

  /** What a link calls a post: its title, else its opening words, else its kind and date. */
  label(post: Post): string {
    const words = post.title || truncate(post.summary, LABEL_LENGTH);
    if (words) return words;
    const kindName = this.#kindLabel(post);
    const date = this.date(post);
    return date ? `${kindName}, ${date.label}` : kindName;
  }

  post(post: Post): Data.PostView {
    const { cid, title, summary, lang, dir, minutes } = post;
    const label = this.label(post);
    return {
      cid,
      title,
      summary,
      lang,
      dir,
      href: siteHref(post.path),
      label,
      titleDir: directionOf(title, dir),
      labelDir: directionOf(label, dir),
      summaryDir: directionOf(summary, dir),
      date: this.date(post),
      updated: post.updated && post.updated.day !== post.day ? this.date(post.updated) : undefined,
      readingTime: minutes > 1 ? this.t.minutes(minutes) : undefined,
      minutes: post.brief || isPage(post) ? undefined : minutes,
      kindLabel: post.brief ? this.#kindLabel(post) : this.t.note,
      authors: post.authors ?? this.site.authors,
      isPage: isPage(post),
      tags: post.tags.map(({ name, slug }) => ({ label: name, href: siteHref(`tags/${this.tagFolder(slug)}/`) })),
    };
  }

  /** Links follow the folders that were renamed. Those to posts and tags that are not in this blog become text. */
  html(html: string, text: Post | Comment): string {
    let linked = this.#withoutDeadLinks(html, text);
    for (const [usual, path] of this.renamed) linked = linked.replaceAll(siteHref(usual), siteHref(path));
    return linked;
  }

  #withoutDeadLinks(html: string, { posts, tagPages }: Post | Comment): string {
    if (posts.length === 0 && !tagPages) return html;
    return html
      .replace(POST_LINK, (tag, slug: string) =>
        this.#hasPost(decodeURIComponent(slug)) ? tag : `<a title="../${slug}/">`,
      )
      .replace(TAG_LINK, (tag, slug: string) => (this.#tagSlugs.has(decodeURIComponent(slug)) ? tag : '<a>'));
  }

  body(text: Post | Comment, { html, attachments }: { html: string; attachments: Attachment[] }): Data.BodyView {
    return {
      lang: text.lang,
      dir: text.dir,
      html: this.html(html, text),
      attachments: attachments.map((file) => ({
        ...attachmentView(file, text.title, this.t),
        captionDir: directionOf(file.caption, text.dir),
      })),
    };
  }

  async card(post: Post): Promise<Data.CardView> {
    const cover = post.brief ? undefined : coverOf(post);
    return {
      ...this.post(post),
      cover: cover && pictureOf(cover),
      body: post.brief ? this.body(post, await this.blog.bodyOf(post)) : undefined,
    };
  }

  comment(comment: Comment): Data.CommentView {
    const { cid, title, author } = comment;
    return {
      cid,
      title,
      titleDir: directionOf(title, comment.dir),
      ...this.body(comment, comment),
      date: this.date(comment),
      author: author ? personView(author) : this.site.owner,
      byOwner: !author,
    };
  }

  quote({ cid, key, opaque }: Item): Data.QuoteView {
    this.#postsByKey ??= new Map([...this.blog.posts, ...pagesOf(this.blog)].map((post) => [post.key, post]));
    const post = this.#postsByKey.get(key);
    if (post)
      return {
        cid,
        href: siteHref(post.path),
        title: this.label(post),
        excerpt: post.title && post.summary,
        lang: post.lang,
        dir: directionOf(this.label(post), post.dir),
        excerptDir: directionOf(post.summary, post.dir),
      };
    const { title = '', excerpt = '', lang, dir = 'ltr' } = this.blog.quotes.get(key) ?? {};
    return {
      cid,
      href: opaque ? undefined : `ipfs://${cid}`,
      title,
      excerpt,
      lang,
      dir: directionOf(title || excerpt, dir),
      excerptDir: directionOf(excerpt, dir),
    };
  }

  profile(): Data.ProfileView {
    const { root, banner, gaps } = this.blog;
    const introduction = root.introduction || (this.settings.description ?? '');
    return {
      introduction,
      lang: detectLanguage(introduction).lang,
      dir: directionOf(introduction),
      banner: banner && pictureOf(banner),
      gapNotice: gaps.length > 0 ? this.t.gapCount(gaps.length) : undefined,
    };
  }
}
