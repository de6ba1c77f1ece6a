import { type ArchiveWriter, type EndsFold, FOLD_SIZE, type ListEntry } from '../archive/writer.ts';
import type { Settings } from '../config/settings.ts';
import { yieldToEventLoop } from '../support/concurrency.ts';
import { MalformedError, PinpressError, UsageError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { sha256 } from '../support/hash.ts';
import { compareText, counted, oneLine, truncate } from '../support/text.ts';
import { isoSeconds } from '../support/time.ts';
import { attacher, type Packed } from './attachments.ts';
import { plainMarkdown, unescapeTemplates } from './dialects.ts';
import type { FileNote, Folder } from './folder.ts';
import type { Generator } from './generator.ts';
import { Linker } from './links.ts';
import { pathReader, settleSlugs } from './naming.ts';
import { type PostFile, readPostFile } from './post-file.ts';
import { expandShortcodes } from './shortcodes.ts';

export interface PackedFolder {
  /** Newest first. */
  posts: { slug: string; entry: ListEntry }[];
  /** The fields of the root. */
  fields: Parameters<ArchiveWriter['root']>[0];
  skipped: FileNote[];
  notes: FileNote[];
}

const MAX_LISTED = 20;

function refuse(faults: FileNote[]): never {
  const lines = faults.slice(0, MAX_LISTED).map(({ file, reason }) => `\n  ${file}: ${reason}`);
  const rest = faults.length > MAX_LISTED ? `\n  and ${faults.length - MAX_LISTED} more` : '';
  throw new PinpressError(
    `${counted(faults.length, 'file')} cannot be packed without guessing, so nothing was written:${lines.join('')}${rest}`,
    'An archive is public for ever; put these right and run the command again.',
  );
}

/** Notes why `file` is at fault, so that one run names all such files. */
async function noting<T>(faults: FileNote[], file: string, work: Promise<T>): Promise<T | null> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    faults.push({ file, reason: error.message });
    return null;
  }
}

/** Oldest first, after those with no date. */
async function readPosts(
  folder: Folder,
  settings: Settings,
  notes: FileNote[],
  { onProgress, signal }: Observer,
): Promise<PostFile[]> {
  const files = folder.listPosts();
  const readPath = pathReader(folder);
  const posts: PostFile[] = [];
  const faults: FileNote[] = [];
  for (const [done, file] of files.entries()) {
    await yieldToEventLoop(signal);
    onProgress?.({ phase: 'Reading Markdown', done: done + 1, total: files.length });
    const post = await noting(faults, file, readPostFile(folder, file, readPath(file), settings, notes));
    if (typeof post === 'string') folder.skipped.push({ file, reason: post });
    else if (post) posts.push(post);
  }
  const timeOf = ({ time }: PostFile): number => time ?? Number.MIN_SAFE_INTEGER;
  const isTranslation = ({ lang }: PostFile): number => Number(lang !== undefined && lang !== 'en');
  posts.sort((a, b) => isTranslation(a) - isTranslation(b) || timeOf(a) - timeOf(b));
  faults.push(...settleSlugs(posts, notes));
  if (faults.length > 0) refuse(faults);
  return posts.sort((a, b) => timeOf(a) - timeOf(b) || compareText(a.slug, b.slug));
}

async function writePost(
  post: PostFile,
  generator: Generator,
  linker: Linker,
  writer: ArchiveWriter,
  { profile }: Settings,
  notes: FileNote[],
): Promise<ListEntry> {
  const { file, title, slug, time, tags, summary, lang, prose } = post;
  const unknown = [
    ...new Set(expandShortcodes(prose, /\.mdx$/i.test(file)).map((code) => truncate(oneLine(prose.restore(code)), 60))),
  ];
  if (unknown.length > 0)
    notes.push({
      file,
      reason: `${counted(unknown.length, 'shortcode')} cannot be rendered, and ${unknown.length === 1 ? 'is' : 'are'} shown as typed: ${unknown.slice(0, 5).join(', ')}`,
    });
  for (const reason of plainMarkdown(prose, generator)) notes.push({ file, reason });
  const attachments = await linker.link(post);
  const content = unescapeTemplates(prose.restore(), generator)
    .replace(/^\s*\n/, '')
    .trimEnd();
  // Seconds cannot say a time before 1970, since zero and below mean "not set".
  const created = time === undefined ? undefined : time > 0 ? time / 1000 : isoSeconds(time);
  const ours = { slug, tags: tags.length > 0 ? tags : undefined, summary, lang, format: 'markdown' };
  const cid = await writer.json({
    version: '1.0',
    title,
    content,
    attachments,
    owner_id: profile.id,
    created_at: created,
    ...ours,
  });
  return { type: 'ARTICLE', cid, timestamp: time && time >= 1e11 ? time : undefined };
}

async function profileOf(
  folder: Folder,
  attach: (file: string) => Promise<Packed>,
  { profile, title, description }: Settings,
): Promise<object> {
  const picture = async (name: 'icon' | 'banner'): Promise<string | undefined> => {
    const file = profile[name]?.normalize('NFC').replace(/^\.\//, '');
    if (file && !folder.has(file))
      throw new UsageError(
        `profile.${name} is ${file}, which is not a file in the folder.`,
        'Give its path from the top of the folder.',
      );
    return file && (await attach(file)).cid;
  };
  return {
    nickname: profile.nickname ?? title,
    brief_introduction: profile.introduction ?? description,
    icon_cid: await picture('icon'),
    banner_cid: await picture('banner'),
  };
}

/** Writes a folder's posts and all that they show. The caller writes the root, and may add to it. */
export async function packFolder(
  folder: Folder,
  writer: ArchiveWriter,
  settings: Settings,
  observer: Observer,
  endsFold?: EndsFold,
): Promise<PackedFolder> {
  const notes: FileNote[] = [];
  const files = await readPosts(folder, settings, notes, observer);
  const attach = attacher(folder, writer, settings.limits, notes);
  const linker = new Linker(folder, files, attach, notes);
  const posts: PackedFolder['posts'] = [];
  const faults: FileNote[] = [];
  for (const post of files) {
    await yieldToEventLoop(observer.signal);
    const entry = await noting(faults, post.file, writePost(post, folder.generator, linker, writer, settings, notes));
    if (entry) posts.push({ slug: post.slug, entry });
    observer.onProgress?.({ phase: 'Packing posts', done: posts.length, total: files.length });
  }
  if (faults.length > 0) refuse(faults);

  // A fold ends at a post whose slug says so, and not at a count, so that a post dated in the past changes one fold.
  const lasts = new Set(
    posts.filter(({ slug }) => sha256(slug).readUInt16BE() % (FOLD_SIZE / 4) === 0).map(({ entry }) => entry),
  );
  const bySlug: EndsFold = (entry, length) => length === FOLD_SIZE || (length >= FOLD_SIZE / 4 && lasts.has(entry));
  const list = await writer.list(
    'posts',
    posts.reverse().map(({ entry }) => entry),
    endsFold ?? bySlug,
  );
  const { id } = settings.profile;
  const skipped = folder.skipped.sort((a, b) => compareText(a.file, b.file));
  return {
    posts,
    fields: { ...(id && { uuid: id }), profile: await profileOf(folder, attach, settings), posts: list },
    skipped,
    notes,
  };
}
