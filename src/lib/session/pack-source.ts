import { ArchiveWriter } from '../archive/writer.ts';
import { keyOf } from '../ipfs/cid.ts';
import { describeSkipped, type FileNote, Folder } from '../pack/folder.ts';
import { packFolder } from '../pack/index.ts';
import { PinpressError } from '../support/errors.ts';
import { counted } from '../support/text.ts';
import type { Session } from './session.ts';

export interface PackedSource {
  root: string;
  files: Set<string>;
  posts: number;
  skipped: FileNote[];
}

/** Packs a folder into the cache, from where it is read as any other archive is. */
export async function packIntoCache(session: Session, dir: string): Promise<PackedSource> {
  const { cache, settings, observer } = session;
  const writer = new ArchiveWriter(({ cid, bytes }) => {
    if (!cache.readUnchecked(keyOf(cid))?.equals(bytes)) cache.writeUnchecked(keyOf(cid), bytes);
  });
  const folder = new Folder(dir, [session.out, cache.dir, session.stateDir, settings.theme ?? []].flat());
  const { posts, fields, skipped, notes } = await packFolder(folder, writer, settings, observer);
  if (posts.length === 0) {
    // An unmounted disk or a mistyped path looks just like this, and must not replace a blog with an empty one.
    throw new PinpressError(
      [`${dir} holds no Markdown posts.`, ...describeSkipped(skipped)].join('\n'),
      'Give the folder that holds your .md files.',
    );
  }
  const lines = [...new Set(notes.map(({ file, reason }) => `${file}: ${reason}.`))];
  for (const line of lines) session.warn(line);
  if (settings.strict && lines.length > 0)
    throw new PinpressError(
      `The folder gave ${counted(lines.length, 'warning')}, so nothing was written.`,
      'Without --strict the rest is packed.',
    );
  return { root: await writer.root(fields), files: writer.files, posts: posts.length, skipped };
}
