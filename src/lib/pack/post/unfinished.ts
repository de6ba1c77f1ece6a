// Marks, for `dev`, the posts that are not ready. This reads the clock, so a real build must never call it.
import fs from 'node:fs';
import type { PackSource } from '../source/folder.ts';
import type { PostFile } from './facts.ts';

/** A date with no zone is read as UTC, and the writer's clock may be this far ahead of that. */
const GREATEST_OFFSET_MS = 14 * 3_600_000;

/** In the title, since that is the one thing which every theme shows, in every list. */
function mark(post: PostFile, label: string): void {
  post.title = `[${label}] ${post.title}`.trim();
  post.readingId &&= `${post.readingId} ${label} ${post.published?.time}`;
}

export function markUnfinished(posts: PostFile[], folder: PackSource, now: number): void {
  const isDatedBlog = posts.some(({ published }) => published);
  for (const post of posts) {
    if (post.isDraft) {
      // With no date it would be on the last page of the list.
      if (isDatedBlog && !post.role)
        post.published ??= { time: fs.statSync(folder.onDisk(post.file)).mtime.setMilliseconds(0), offset: 0 };
      // It never had an address, and must not take that of a published post.
      post.oldUrls = [];
      mark(post, 'Draft');
    } else if (post.published && post.published.time > now + GREATEST_OFFSET_MS) {
      mark(post, 'Future date');
    }
  }
}
