import type { SiteSettings } from '../../config/settings.ts';
import type { Attachment } from '../../content/entry.ts';
import { ROOT, siteHref } from '../../content/html.ts';
import { detectLanguage } from '../../content/language.ts';
import { downloadName, hrefOf, type Image, pictureOf } from '../../content/media/types.ts';
import { formatBytes, oneLine, truncate } from '../../support/text.ts';
import { isoSeconds } from '../../support/time.ts';
import type { Blog, Comment, Dated, Item, Person, Post } from '../load/blog.ts';
import type * as Data from '../page-data.ts';
import type { Strings } from '../strings.ts';
import type { PageJob } from './job.ts';

const LABEL_LENGTH = 70;
const POST_LINK = new RegExp(`<a href="${ROOT}posts/([^/"]+)/[^"]*">`, 'g');

export type MetaInput = Partial<Pick<Data.PageMeta, 'title' | 'description'>> & {
  lang?: string | undefined;
  image?: Image | undefined;
};

export const firstImage = (post: Post): Image | undefined => post.media.find((media) => media.kind === 'image');

export function personView({ id, name, icon }: Person): Data.PersonView {
  return {
    id,
    name: name || (id.length > 16 ? `${id.slice(0, 8)}…${id.slice(-6)}` : id),
    icon: icon && pictureOf(icon),
  };
}

/** Turns the blog into what pages display. */
export class Views {
  readonly blog: Blog;
  readonly settings: SiteSettings;
  readonly site: Data.SiteData;
  readonly t: Strings;
  readonly description: string;
  readonly #paths: Set<string>;
  readonly #dates = new Map<number, Data.DateView>();
  #byKey: Map<string, Post> | undefined;

  constructor(blog: Blog, settings: SiteSettings, site: Data.SiteData) {
    this.blog = blog;
    this.settings = settings;
    this.site = site;
    this.t = site.t;
    this.description =
      settings.description || truncate(oneLine(blog.root.introduction), 300) || site.t.postsBy(site.owner.name);
    this.#paths = new Set(blog.posts.filter(({ slug }) => slug).map(({ path }) => path));
  }

  /** A page at a folder `path`. Its `key` need not cover the site's own title and description. */
  page<Kind extends Data.PageKind>(
    kind: Kind,
    path: string,
    key: string,
    make: () => Promise<Data.PageContents[Kind] & { meta: MetaInput }>,
  ): PageJob {
    const page = async (): Promise<Data.PageData> => {
      const { meta, ...contents } = await make();
      const image = meta.image ?? this.blog.icon;
      const full: Data.PageMeta = {
        title: meta.title ? `${meta.title} · ${this.site.title}` : this.site.title,
        description: meta.description || this.description,
        lang: meta.lang ?? this.site.language,
        canonical: this.absolute(siteHref(path)),
        image: image && this.absolute(hrefOf(image)),
      };
      return { kind, href: siteHref(path), meta: full, ...contents } as unknown as Data.PageData;
    };
    return {
      id: path.endsWith('.html') ? path : `${path}index.html`,
      key: kind === 'post' ? key : key + this.description,
      page,
    };
  }

  absolute(href: string): string | undefined {
    return this.settings.siteUrl && this.settings.siteUrl + href.slice(ROOT.length);
  }

  /** Covers a text and whether the posts that it links to exist. */
  keyOf({ hash, posts }: Post | Comment): string {
    return posts.length === 0 ? hash : hash + posts.map((slug) => Number(this.#paths.has(`posts/${slug}/`))).join('');
  }

  date({ time, day }: Dated): Data.DateView | undefined {
    if (time === undefined || !day) return undefined;
    // Each post's date is shown on five pages or more.
    const date = this.#dates.get(time) ?? {
      iso: isoSeconds(time),
      label: this.t.date(...(day.split('-').map(Number) as [number, number, number])),
    };
    this.#dates.set(time, date);
    return date;
  }

  label(post: Post): string {
    const kind = post.media[0]?.kind ?? 'note';
    return (
      post.title ||
      truncate(post.summary, LABEL_LENGTH) ||
      [this.t[kind === 'image' ? 'photo' : kind], this.date(post)?.label].filter(Boolean).join(', ')
    );
  }

  post(post: Post): Data.PostView {
    const { cid, title, summary, lang, dir, minutes } = post;
    return {
      cid,
      title,
      summary,
      lang,
      dir,
      href: siteHref(post.path),
      label: this.label(post),
      date: this.date(post),
      readingTime: minutes > 1 ? this.t.minutes(minutes) : undefined,
      tags: post.tags.map(({ name, slug }) => ({ label: name, href: siteHref(`tags/${slug}/`) })),
    };
  }

  /** Links to posts that are not in this blog become text. */
  html(html: string, { posts }: Post | Comment): string {
    return posts.length === 0
      ? html
      : html.replace(POST_LINK, (tag, slug: string) =>
          this.#paths.has(`posts/${decodeURIComponent(slug)}/`) ? tag : '<a>',
        );
  }

  body(text: Post | Comment, { html, attachments }: { html: string; attachments: Attachment[] }): Data.BodyView {
    return {
      lang: text.lang,
      dir: text.dir,
      html: this.html(html, text),
      attachments: attachments.map((file) => this.#attachment(file, text.title)),
    };
  }

  #attachment({ cid, caption, media }: Attachment, title: string): Data.AttachmentView {
    if (!media) return { kind: 'missing', cid, caption };
    if (media.kind === 'image')
      return { kind: 'image', cid, caption, alt: caption || title || this.t.photo, ...pictureOf(media) };
    const details = `${media.extension === 'bin' ? this.t.file : media.extension.toUpperCase()}, ${formatBytes(media.bytes)}`;
    return { kind: media.kind, cid, caption, href: hrefOf(media), fileName: downloadName(media, caption), details };
  }

  async card(post: Post): Promise<Data.CardView> {
    const cover = post.brief ? undefined : firstImage(post);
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
      ...this.body(comment, comment),
      date: this.date(comment),
      author: author ? personView(author) : this.site.owner,
      byOwner: !author,
    };
  }

  quote({ cid, key, opaque }: Item): Data.QuoteView {
    this.#byKey ??= new Map(this.blog.posts.map((post) => [post.key, post]));
    const post = this.#byKey.get(key);
    if (post)
      return {
        cid,
        href: siteHref(post.path),
        title: this.label(post),
        excerpt: post.title && post.summary,
        lang: post.lang,
        dir: post.dir,
      };
    const { title = '', excerpt = '', lang, dir = 'ltr' } = this.blog.quotes.get(key) ?? {};
    return { cid, href: opaque ? undefined : `ipfs://${cid}`, title, excerpt, lang, dir };
  }

  profile(): Data.ProfileView {
    const { root, banner, gaps } = this.blog;
    const introduction = root.introduction || (this.settings.description ?? '');
    return {
      introduction,
      lang: detectLanguage(introduction).lang,
      banner: banner && pictureOf(banner),
      gapNotice: gaps.length > 0 ? this.t.gapCount(gaps.length) : undefined,
    };
  }
}
