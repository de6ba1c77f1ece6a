import { ArchiveWriter } from '../archive/writer.ts';
import type { Settings } from '../config/settings.ts';
import { keyOf } from '../ipfs/cid.ts';
import { describeSkipped, type FileNote, Folder } from '../pack/folder.ts';
import { packFolder } from '../pack/index.ts';
import type { Cache } from '../storage/cache.ts';
import { PinpressError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { counted } from '../support/text.ts';

export interface PackServices {
  settings: Settings;
  observer: Observer;
  cache: Cache;
  /** These two may lie inside the folder, and are not packed. */
  out: string;
  stateDir: string;
  warn(message: string): void;
}

export interface PackedSource {
  root: string;
  files: Set<string>;
  posts: number;
  skipped: FileNote[];
}

/** Packs a folder into the cache, from where it is read as any other archive is. */
export async function packIntoCache(services: PackServices, dir: string): Promise<PackedSource> {
  const { cache, settings, observer, out, stateDir, warn } = services;
  const writer = new ArchiveWriter(({ cid, bytes }) => {
    if (!cache.readUnchecked(keyOf(cid))?.equals(bytes)) cache.writeUnchecked(keyOf(cid), bytes);
  });
  const folder = new Folder(dir, [out, cache.dir, stateDir, settings.theme ?? []].flat());
  const { posts, fields, skipped, notes } = await packFolder(folder, writer, settings, observer);
  if (posts.length === 0) {
    // An unmounted disk or a mistyped path looks just like this, and must not replace a blog with an empty one.
    throw new PinpressError(
      [`${dir} holds no Markdown posts.`, ...describeSkipped(skipped)].join('\n'),
      'Give the folder that holds your .md files.',
    );
  }
  const lines = [...new Set(notes.map(({ file, reason }) => `${file}: ${reason}.`))];
  for (const line of lines) warn(line);
  if (settings.strict && lines.length > 0)
    throw new PinpressError(
      `The folder gave ${counted(lines.length, 'warning')}, so nothing was written.`,
      'Without --strict the rest is packed.',
    );
  return { root: await writer.root(fields), files: writer.files, posts: posts.length, skipped };
}
