// `straße` and `strasse` are one folder on some disks, so the later of two such posts or tags gets another everywhere.
import { foldName } from '../../support/file-names.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Blog } from '../load/blog.ts';

/** Where each such folder is, by the path that its slug would give it. Nearly every blog has none. */
export function renamedFolders(blog: Blog): Map<string, string> {
  const renamed = new Map<string, string>();
  // The loader has placed the posts, as the search index needs their paths before all are read.
  for (const { slug, path } of blog.inOrder) if (slug && path !== `posts/${slug}/`) renamed.set(`posts/${slug}/`, path);

  const taken = new Set<string>();
  for (const slug of new Set(blog.posts.flatMap(({ tags }) => tags.map((tag) => tag.slug)))) {
    if (taken.has(foldName(slug))) renamed.set(`tags/${slug}/`, `tags/${slug}-${fingerprint(slug).slice(0, 6)}/`);
    taken.add(foldName(slug));
  }
  return renamed;
}

export const renamingWarnings = (renamed: Map<string, string>): string[] =>
  Array.from(renamed, ([usual, path]) => `${usual} is at ${path}, as some disks take it for an older folder.`);
