// A reader shows an entry as new whenever its id changes. docs/folders.md gives these rules to writers.
import { CID } from 'multiformats/cid';
import { RAW } from '../../ipfs/cid.ts';
import { sha256 } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';
import type { Views } from './views.ts';

/** A UUID (version 8) that follows from `name` alone. */
function uuidOf(name: string): string {
  const hex = sha256(name).toString('hex');
  return `urn:uuid:${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** What tells a blog with no user id from others. None of it comes from the posts, which change. */
function blogName({ settings, blog }: Views): string | undefined {
  return settings.feedName || settings.siteUrl || settings.title || blog.root.nickname || undefined;
}

/** The id of a post in every feed format. */
export function entryId(views: Views, { slug, cid, time }: Post): string {
  if (!slug) return `ipfs://${CID.createV1(RAW, CID.parse(cid).multihash)}`;
  const { uuid } = views.blog.root;
  if (uuid) return uuidOf(`${uuid}/${slug}`);
  // 0.1.0 used the slug alone. A build has no memory, so only its date can tell that a post may have had that id.
  const mayBeKnown = time === undefined || time < Date.parse(views.settings.feedNameSince);
  return uuidOf(mayBeKnown ? `/${slug}` : `${blogName(views) ?? time}/${slug}`);
}

/** The id of the Atom feed itself. Readers follow a feed by its address, so a change here marks nothing as unread. */
export function feedId(views: Views): string {
  const { root, posts } = views.blog;
  const [oldest] = posts;
  if (root.uuid) return uuidOf(root.uuid);
  // The oldest post of an app's archive is known by its CID, which no other blog starts with.
  if (oldest && !oldest.slug) return uuidOf(entryId(views, oldest));
  return uuidOf(blogName(views) ?? (oldest ? `${oldest.slug} ${oldest.time} ${oldest.title}` : views.site.title));
}
