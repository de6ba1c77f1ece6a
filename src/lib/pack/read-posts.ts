import type { Settings } from '../config/settings.ts';
import { yieldToEventLoop } from '../support/concurrency.ts';
import type { Observer } from '../support/events.ts';
import { compareText } from '../support/text.ts';
import type { PackSource } from './folder.ts';
import { pathReader, resolveSlugClashes } from './naming.ts';
import { type PostFile, readPostFile } from './post-file.ts';
import { collectFault, type FileIssue, refuse } from './report.ts';

/** Reads every post, and gives each a slug of its own. Oldest first, after those with no date. */
export async function readPosts(
  folder: PackSource,
  settings: Settings,
  warnings: FileIssue[],
  { onProgress, signal }: Observer,
): Promise<PostFile[]> {
  const files = folder.listPosts();
  const readPath = pathReader(folder);
  const posts: PostFile[] = [];
  const faults: FileIssue[] = [];
  for (const [done, file] of files.entries()) {
    await yieldToEventLoop(signal);
    onProgress?.({ phase: 'Reading Markdown', done: done + 1, total: files.length });
    const post = await collectFault(faults, file, readPostFile(folder, file, readPath(file), settings, warnings));
    if (typeof post === 'string') folder.skipped.push({ file, reason: post });
    else if (post) posts.push(post);
  }
  const timeOf = ({ published }: PostFile): number => published?.time ?? Number.MIN_SAFE_INTEGER;
  const isTranslation = ({ lang }: PostFile): number => Number(lang !== undefined && lang !== 'en');
  posts.sort((a, b) => isTranslation(a) - isTranslation(b) || timeOf(a) - timeOf(b));
  faults.push(...resolveSlugClashes(posts, warnings));
  if (faults.length > 0) refuse(faults);
  return posts.sort((a, b) => timeOf(a) - timeOf(b) || compareText(a.slug, b.slug));
}
