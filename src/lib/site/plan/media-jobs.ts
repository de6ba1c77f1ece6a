import type { Reader } from '../../archive/reader.ts';
import type { MediaLibrary } from '../../content/media/library.ts';
import { type Media, pathsOf } from '../../content/media/types.ts';
import type { Blog } from '../load/blog.ts';
import type { FileJob } from './job.ts';

/** One job for each picture, recording or other file that the site shows, however often it is shown. */
export function mediaJobs(blog: Blog, reader: Reader, library: MediaLibrary): FileJob[] {
  const comments = [...blog.replies.map(({ comment }) => comment), ...[...blog.threads.values()].flat()];
  const all: (Media | undefined)[] = [blog.icon, blog.banner, ...blog.following.map(({ icon }) => icon)];
  for (const { media } of [...blog.inOrder, ...comments]) all.push(...media);
  const byPath = new Map(
    all.filter((media) => media !== undefined).map((media) => [pathsOf(media)[0] as string, media]),
  );
  // A media file's name holds its CID, so the key need only say how the file is treated.
  const keyOf = (media: Media): string => (media.kind !== 'image' && media.stripped ? 'stripped' : '');
  return [...byPath].map(([id, media]) => ({ id, key: keyOf(media), files: () => library.files(reader, media) }));
}
