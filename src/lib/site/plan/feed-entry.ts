import { CID } from 'multiformats/cid';
import { escapeHtml, ROOT, siteHref } from '../../content/html.ts';
import { mediaHtml } from '../../content/media/markup.ts';
import { hrefOf } from '../../content/media/types.ts';
import { RAW } from '../../ipfs/cid.ts';
import { sha256 } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import type { Views } from './views.ts';

export interface FeedEntry {
  post: Post;
  id: string;
  url: string;
  title: string;
  date: Date | undefined;
  html: string;
  audio: { url: string; type: string; length: number }[];
}

/** A UUID (version 8) that follows from `name` alone. */
export function uuidOf(name: string): string {
  const hex = sha256(name).toString('hex');
  return `urn:uuid:${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** Depends on no setting, so that moving a blog does not mark every post as unread. */
export function idOf(post: Post, owner: string): string {
  return post.slug ? uuidOf(`${owner}/${post.slug}`) : `ipfs://${CID.createV1(RAW, CID.parse(post.cid).multihash)}`;
}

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
    id: idOf(post, views.blog.root.uuid ?? ''),
    title: views.label(post),
    date: post.time === undefined ? undefined : new Date(post.time),
    html: html || '<p></p>',
    audio: post.media.flatMap((media) =>
      media.kind === 'audio' ? [{ url: resolve(hrefOf(media)), type: media.type, length: media.bytes }] : [],
    ),
  };
}
