// `straße` and `strasse` are one folder on some disks, so the later of two such posts or tags gets another everywhere.
import type { Diagnostic } from '../../support/diagnostics.ts';
import { foldName } from '../../support/file-names.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Post } from '../load/blog.ts';

/** Where each such folder is, by the path that its slug would give it. Both lists are oldest first. */
export function renamedFolders(posts: Post[], tagSlugs: Iterable<string>): Map<string, string> {
  const renamed = new Map<string, string>();
  // The loader has placed the posts, as the search index needs their paths before all are read.
  for (const { slug, path } of posts) if (slug && path !== `posts/${slug}/`) renamed.set(`posts/${slug}/`, path);

  const taken = new Set<string>();
  for (const slug of tagSlugs) {
    if (taken.has(foldName(slug))) renamed.set(`tags/${slug}/`, `tags/${slug}-${fingerprint(slug).slice(0, 6)}/`);
    taken.add(foldName(slug));
  }
  return renamed;
}

export const renamingWarnings = (renamed: Map<string, string>): Diagnostic[] =>
  Array.from(renamed, ([usual, path]) => ({
    code: 'folder-renamed',
    file: path,
    message: `${usual} is at ${path}, as some disks take it for an older folder.`,
  }));
