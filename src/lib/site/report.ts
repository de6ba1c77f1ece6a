import type { Problem } from '../support/errors.ts';
import { pinpressError } from '../support/errors.ts';
import { counted } from '../support/text.ts';
import type { Blog } from './load/blog.ts';

export interface Counts {
  posts: number;
  /** These three count what the owner did. */
  likes: number;
  comments: number;
  following: number;
}

/** The numbers that a report gives of a blog. */
export function countsOf({ posts, likes, replies, following }: Blog): Counts {
  return { posts: posts.length, likes: likes.length, comments: replies.length, following: following.length };
}

/** What the `strict` setting does. */
export function refuseMalformed(problems: Problem[]): void {
  const count = problems.filter(({ kind }) => kind === 'malformed').length;
  if (count === 0) return;
  throw pinpressError(
    'strict',
    `${counted(count, 'item is', 'items are')} malformed, so nothing was written.`,
    'Without --strict they are skipped and the rest is built.',
    { problems },
  );
}
