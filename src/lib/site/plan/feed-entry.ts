import { escapeHtml, ROOT, siteHref } from '../../content/html.ts';
import { mediaHtml } from '../../content/media/markup.ts';
import { hrefOf } from '../../content/media/types.ts';
import type { Dated, Post } from '../load/blog.ts';
import { entryId } from './feed-ids.ts';
import type { Views } from './views.ts';

export interface FeedEntry {
  post: Post;
  id: string;
  url: string;
  title: string;
  date: Date | undefined;
  updated: Date | undefined;
  html: string;
  audio: { url: string; type: string; length: number }[];
}

const dateOf = ({ time }: Dated = {}): Date | undefined => (time === undefined ? undefined : new Date(time));

/** A post as every feed format needs it, with its links resolved against `home`. */
export async function feedEntry(views: Views, post: Post, home: string): Promise<FeedEntry> {
  const resolve = (text: string): string => text.replaceAll(ROOT, () => home);
  const body = await views.blog.bodyOf(post);
  const url = resolve(siteHref(post.path));
  const attached = body.attachments.map(({ media, caption }) => (media ? `<p>${mediaHtml(media, caption)}</p>` : ''));
  const content = resolve(views.html(body.html, post) + attached.join(''));
  // In a feed reader, a link to a heading or a footnote must name the post's page.
  const html = content.replaceAll(' href="#', () => ` href="${escapeHtml(url)}#`);
  return {
    post,
    url,
    id: entryId(views, post),
    title: views.label(post),
    date: dateOf(post),
    updated: dateOf(post.updated),
    html: html || '<p></p>',
    audio: post.media.flatMap((media) =>
      media.kind === 'audio' ? [{ url: resolve(hrefOf(media)), type: media.type, length: media.bytes }] : [],
    ),
  };
}
