import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { keyOfText } from '../../src/lib/ipfs/cid.ts';
import { packFolder } from '../../src/lib/pack/index.ts';
import { collectPosts } from '../../src/lib/pack/post/collect.ts';
import { openFolder } from '../../src/lib/pack/source/folder.ts';
import { tempDir, writeFiles } from './workspace.ts';

/** Packs `files`, and reads the articles back as plain JSON, newest first. */
export async function packed(files, settings = {}, dir = tempDir()) {
  const archive = new MemoryArchive();
  const result = await packFolder(writeFiles(dir, files), archive, parseSettings(settings), {});
  const text = (cid) => Buffer.from(archive.blocks.get(keyOfText(cid)).bytes).toString();
  const json = (cid) => JSON.parse(text(cid));
  const everything = [...archive.files].map(text).join('');
  return {
    ...result,
    root: await archive.root(result.fields),
    articles: result.posts.map(({ entry }) => json(entry.cid)),
    text,
    json,
    everything,
  };
}

/** Reads the posts in `dir`, and writes nothing. */
export async function collected(dir, settings = {}) {
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  const folder = await openFolder(dir, warn);
  return { ...(await collectPosts(folder, parseSettings(settings), warn, {})), rules: folder.rules, warnings };
}
