import type { Session } from '../lib/session/session.ts';
import { withIdentity } from '../lib/site/identity.ts';
import type { Blog, Post } from '../lib/site/load/blog.ts';
import { loadOptions, openMemo } from '../lib/site/load/context.ts';
import { hiddenKeys } from '../lib/site/load/hide.ts';
import { type Loaded, loadBlog } from '../lib/site/load/index.ts';
import type { SiteRoots } from '../lib/site/load/roots.ts';
import { Views } from '../lib/site/plan/views.ts';
import { refuseMalformed } from '../lib/site/report.ts';
import { retryAfresh } from '../lib/storage/cache.ts';
import { Entries, type RenderedEntry } from './entries.ts';
import { syncMedia } from './media-folder.ts';
import type { OwnOptions } from './options.ts';
import { idOf, type Routes } from './routes.ts';

export interface CollectionRequest {
  roots: SiteRoots;
  routes: Routes;
  own: OwnOptions;
  /** The digest of the entry that Astro already has. */
  storedDigest(id: string): string | number | undefined;
}

export interface Collection {
  loaded: Loaded;
  ids: Set<string>;
  changed: (RenderedEntry & { id: string; digest: string })[];
  writtenFiles: string[];
}

/** Links to what is left out then become text, as do links to what is hidden. */
function withRoles(blog: Blog, roles: OwnOptions['roles']): Blog {
  const isWanted = ({ role }: Post): boolean => roles.includes(role ?? 'post');
  const { posts, standalone, inOrder } = blog;
  return {
    ...blog,
    posts: posts.filter(isWanted),
    standalone: standalone.filter(isWanted),
    inOrder: inOrder.filter(isWanted),
  };
}

async function read(session: Session, request: CollectionRequest, isAfresh: boolean): Promise<Collection> {
  const { cache, out } = session;
  const { roots, routes, own } = request;
  const settings = withIdentity({ ...session.settings, hide: roots.hide }, roots.root);
  const options = loadOptions(settings, session);
  const memo = openMemo(cache, out, options, roots.root);
  if (isAfresh) memo.clear();
  const reader = session.openReader({ memo, hidden: hiddenKeys(roots.hide) });
  const loaded = await loadBlog(reader, roots, options);
  memo.save();
  session.misses.save();
  if (settings.strict) refuseMalformed(loaded.problems);

  const blog = withRoles(loaded.blog, own.roles);
  const entries = new Entries(new Views(blog, settings), routes, own.appendAttachments);
  const changed: Collection['changed'] = [];
  for (const post of blog.inOrder) {
    const id = idOf(post);
    const digest = entries.digest(post);
    if (request.storedDigest(id) !== digest) changed.push({ id, digest, ...(await entries.render(post)) });
  }
  const media = blog.inOrder.flatMap((post) => entries.media(post));
  const writtenFiles = await syncMedia(out, media, { cache, library: options.library, reader });
  return { loaded, ids: new Set(blog.inOrder.map(idOf)), changed, writtenFiles };
}

/** Reads the blog, renders the entries that Astro lacks, and puts the media in the session's output folder. */
export function readCollection(session: Session, request: CollectionRequest): Promise<Collection> {
  return retryAfresh((isAfresh) => read(session, request, isAfresh));
}
