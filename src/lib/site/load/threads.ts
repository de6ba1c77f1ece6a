import { groupBy } from '../../support/collections.ts';
import type { Comment, Post } from './blog.ts';
import { type Answer, inOrderOfTime } from './comments.ts';

const identityOf = ({ author, key }: Comment): string => `${author?.id}:${key}`;

/** The comments that hang from `item`, however indirectly. It goes below a comment only if `mayDescend` says so. */
function below(item: string, byItem: Map<string, Comment[]>, mayDescend: (key: string) => boolean): Comment[] {
  const items = [item];
  const found: Comment[] = [];
  for (const parent of items) {
    for (const comment of byItem.get(parent) ?? []) {
      found.push(comment);
      if (mayDescend(comment.key)) items.push(comment.key);
    }
  }
  return found;
}

/**
 * Each post's comments by its key, with the answers to those comments among them. One comment can be placed on many
 * posts, so the answers to it go under the first of them alone: otherwise a few placings would multiply a whole thread.
 */
export function threadsOf(posts: Post[], ownAnswers: Answer[], othersAnswers: Answer[]): Map<string, Comment[]> {
  const byItem = groupBy([...ownAnswers, ...othersAnswers]);
  if (byItem.size === 0) return new Map();
  const discussed = posts.filter(({ key }) => byItem.has(key));
  const postOf = new Map(posts.map(({ key }) => [key, key]));
  const claim = (post: string, answers: Map<string, Comment[]>): Comment[] => {
    const visited = new Set([post]);
    return below(post, answers, (key) => {
      if (!postOf.has(key)) postOf.set(key, post);
      if (postOf.get(key) !== post || visited.has(key)) return false;
      visited.add(key);
      return true;
    });
  };
  // The owner's placings come first, so that nobody can move the answers to one of the owner's comments.
  const ownByItem = groupBy(ownAnswers);
  for (const { key } of discussed) claim(key, ownByItem);

  return new Map(
    discussed.map(({ key }) => {
      const distinct = new Map(claim(key, byItem).map((comment) => [identityOf(comment), comment]));
      return [key, inOrderOfTime([...distinct.values()], ({ time }) => time)];
    }),
  );
}
