import fs from 'node:fs';
import path from 'node:path';
import type { Reader } from '../lib/archive/reader.ts';
import type { MediaLibrary } from '../lib/content/media/library.ts';
import { type Media, pathsOf } from '../lib/content/media/types.ts';
import type { Content } from '../lib/ipfs/unixfs-write.ts';
import { type Cache, stageKey } from '../lib/storage/cache.ts';
import { stampOf } from '../lib/storage/stamp.ts';
import { uniqueBy } from '../lib/support/collections.ts';
import { mapParallel } from '../lib/support/concurrency.ts';
import { listFolder, remove, sweepTemporaries, temporaryName } from '../lib/support/files.ts';
import { fingerprint } from '../lib/support/hash.ts';
import { rename } from '../lib/support/rename.ts';

export interface MediaSources {
  cache: Cache;
  library: MediaLibrary;
  reader: Reader;
}

const FILES_AT_ONCE = 4;
/** Only a file with a name that pinpress gives is ever removed. */
const MEDIA_NAME = /^[\da-f]{20}(-icon)?(-\d+)?\.\w+$/;

const namesOf = (media: Media): string[] => pathsOf(media).map((file) => path.basename(file));

/** Changes with how the media is treated, and when anything else touches its files. */
function keyOf(dir: string, media: Media): string {
  const stats = namesOf(media).map((name) => fs.statSync(path.join(dir, name), { throwIfNoEntry: false }));
  return fingerprint([media, stats.map((stat) => stat && stampOf(stat))]);
}

async function writeWhole(file: string, content: Content): Promise<void> {
  const temporary = temporaryName(file);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    await fs.promises.writeFile(temporary, content);
    await rename(temporary, file);
  } finally {
    remove(temporary);
  }
}

/** Makes `dir` hold the files of `wanted` and of no other media. Gives the files that it wrote. */
export async function syncMedia(dir: string, wanted: Media[], sources: MediaSources): Promise<string[]> {
  const { cache, library, reader } = sources;
  const all = uniqueBy(wanted, (media) => namesOf(media).join());
  // Not in Astro's store: `astro dev` and `astro build` have one each, and share this folder.
  const recordName = stageKey('astro-media', dir);
  const intact = new Set(cache.readJson<string[]>(recordName));
  const outdated = all.filter((media) => !intact.has(keyOf(dir, media)));
  await mapParallel(outdated, FILES_AT_ONCE, async (media) => {
    for (const file of await library.files(reader, media))
      await writeWhole(path.join(dir, path.basename(file.path)), file.content);
  });

  const names = new Set(all.flatMap(namesOf));
  sweepTemporaries(dir);
  for (const name of listFolder(dir)) if (MEDIA_NAME.test(name) && !names.has(name)) remove(path.join(dir, name));
  const keys = all.map((media) => keyOf(dir, media));
  cache.writeJson(recordName, keys);
  return outdated.flatMap(namesOf).map((name) => path.join(dir, name));
}
