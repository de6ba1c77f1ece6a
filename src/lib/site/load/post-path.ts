import type { Article } from '../../archive/article.ts';
import { folderName, slugify } from '../../content/slug.ts';
import { fingerprint } from '../../support/hash.ts';
import { truncate } from '../../support/text.ts';

const MARKUP = /\w+:\/\/\S+|<[^>]*>|\]\([^)]*\)/g;

function openingWords(content: string): string {
  const [firstLine = ''] = content.slice(0, 400).replace(MARKUP, ' ').trim().split('\n');
  return truncate(firstLine, 40);
}

/** A post's folder. Only the article's own fields count, in UTC, so that no list and no setting can move a post. */
export function postPath(key: string, { slug, created, title, content }: Article): string {
  if (slug) return `posts/${folderName(slug)}/`;
  const month = created === undefined ? '' : `${new Date(created.time).toISOString().slice(0, 7).replace('-', '/')}/`;
  const words = slugify(title) || slugify(openingWords(content)) || 'post';
  return `posts/${month}${words}-${fingerprint(key).slice(0, 8)}/`;
}

/** Where a post goes if an older one has its `path`. */
export function alternativePath(key: string, path: string): string {
  return path.replace(/\/$/, `-${fingerprint(key).slice(0, 12)}/`);
}
