import type { MarkdownHeading } from 'astro';
import type { Attachment } from '../lib/content/entry.ts';
import { escapeHtml } from '../lib/content/html.ts';
import { mediaHtml } from '../lib/content/media/markup.ts';
import { type Media, pictureOf } from '../lib/content/media/types.ts';
import type { Body, Comment, Dated, Person, Post } from '../lib/site/load/blog.ts';
import { attachmentView } from '../lib/site/plan/attachment-view.ts';
import { firstImage, type Views } from '../lib/site/plan/views.ts';
import { stageKey } from '../lib/storage/cache.ts';
import { fingerprint } from '../lib/support/hash.ts';
import type { Routes } from './routes.ts';
import type { PostData } from './schema.ts';

export interface RenderedEntry {
  data: PostData;
  rendered: { html: string; metadata: { headings: MarkdownHeading[] } };
}

type Text = Pick<Body, 'title' | 'html' | 'attachments'>;

const dateOf = ({ time }: Dated = {}): Date | undefined => (time === undefined ? undefined : new Date(time));
const nameAndId = ({ id, name }: Pick<Person, 'name'> & { id: string | undefined }) => ({ id, name });

/** Turns posts into the entries of a collection. */
export class Entries {
  readonly #views: Views;
  readonly #routes: Routes;
  readonly #appendAttachments: boolean;
  readonly #sharedKey: string;

  constructor(views: Views, routes: Routes, appendAttachments: boolean) {
    const { language, authors, owner } = views.site;
    this.#views = views;
    this.#routes = routes;
    this.#appendAttachments = appendAttachments;
    this.#sharedKey = stageKey('entries', [
      routes.key,
      appendAttachments,
      views.settings,
      language,
      authors,
      nameAndId(owner),
      ...views.renamed,
    ]);
  }

  /** Covers all of a post's entry, and is known without rendering it. */
  digest(post: Post): string {
    const comments = this.#commentsOn(post).map((comment) => [this.#views.keyOf(comment), comment.author]);
    return fingerprint([this.#sharedKey, this.#views.keyOf(post), comments, this.#likersOf(post)]);
  }

  /** Every file that the entry of a post refers to. */
  media(post: Post): Media[] {
    return [post, ...this.#commentsOn(post)].flatMap(({ media }) => media);
  }

  async render(post: Post): Promise<RenderedEntry> {
    const views = this.#views;
    const body = await views.blog.bodyOf(post);
    const cover = firstImage(post);
    const data: PostData = {
      ...this.#common(post, body),
      href: this.#routes.post(post),
      role: post.role ?? 'post',
      label: views.label(post),
      summary: post.summary,
      day: post.day,
      updated: dateOf(post.updated),
      minutes: post.minutes,
      authors: post.authors ?? views.site.authors,
      tags: post.tags.map((tag) => {
        const slug = views.tagFolder(tag.slug);
        return { name: tag.name, slug, href: this.#routes.tag(slug) };
      }),
      cover: cover && this.#withUrls(pictureOf(cover)),
      oldUrls: post.oldUrls ?? [],
      comments: this.#commentsOn(post).map((comment) => ({
        ...this.#common(comment, comment),
        html: this.#html(comment, comment),
        author: nameAndId(comment.author ?? views.site.owner),
        byOwner: !comment.author,
      })),
      likers: this.#likersOf(post),
    };
    const headings = body.headings.map(({ level, id, text }) => ({ depth: level, slug: id, text }));
    return { data, rendered: { html: this.#html(post, body), metadata: { headings } } };
  }

  #commentsOn(post: Post): Comment[] {
    return this.#views.blog.threads.get(post.key) ?? [];
  }

  #likersOf(post: Post): PostData['likers'] {
    return this.#views.blog.likers.get(post.key)?.map(nameAndId) ?? [];
  }

  #common(item: Post | Comment, { title, attachments }: Text) {
    const { cid, lang, dir } = item;
    const shown = attachments.map((file) => this.#withUrls(attachmentView(file, title, this.#views.t)));
    return { cid, title, lang, dir, date: dateOf(item), attachments: shown };
  }

  #withUrls<T extends object>(fields: T): T {
    const resolved = Object.entries(fields).map(([name, value]) => [
      name,
      typeof value === 'string' ? this.#routes.resolve(value) : value,
    ]);
    return Object.fromEntries(resolved);
  }

  #html(item: Post | Comment, { title, html, attachments }: Text): string {
    const figures = this.#appendAttachments ? attachments.map((file) => this.#figure(file, title)) : [];
    return this.#routes.resolve(this.#views.html(html, item) + figures.join(''));
  }

  #figure({ cid, caption, media }: Attachment, title: string): string {
    const { t } = this.#views;
    // A download's link is its caption.
    if (media?.kind === 'file') return `<figure>${mediaHtml(media, caption)}</figure>`;
    const shown = media
      ? mediaHtml(media, media.kind === 'image' ? caption || title || t.photo : caption)
      : `<p>${escapeHtml(t.unavailableFile)} <code>${escapeHtml(cid)}</code></p>`;
    return `<figure>${shown}${caption && `<figcaption>${escapeHtml(caption)}</figcaption>`}</figure>`;
  }
}
