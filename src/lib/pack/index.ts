import { type ArchiveWriter, type EndsFold, FOLD_SIZE, type ListEntry } from '../archive/writer.ts';
import type { Settings } from '../config/settings.ts';
import { yieldToEventLoop } from '../support/concurrency.ts';
import { usageError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { sha256 } from '../support/hash.ts';
import type { Identity } from './generators/generator.ts';
import { Attacher, type StandIn } from './post/attachments.ts';
import { collectPosts } from './post/collect.ts';
import type { PostFile } from './post/facts.ts';
import { PostWriter } from './post/writer.ts';
import { PackRecord } from './record/pack-record.ts';
import { collectFault, type Finding, type FolderReport, refuse, toFileIssue, type WarnOfFile } from './report.ts';
import type { Folder } from './source/folder.ts';
import { type FolderOptions, openFolder } from './source/folder.ts';
import { siteFields } from './source/identity.ts';

export interface PackedFolder {
  /** Newest first. */
  posts: { slug: string; entry: ListEntry }[];
  /** The fields of the root. */
  fields: Parameters<ArchiveWriter['root']>[0];
  skipped: Finding[];
  warnings: Finding[];
  report: FolderReport;
}

interface PackOptions extends FolderOptions {
  endsFold?: EndsFold;
  record?: PackRecord;
  standIn?: StandIn | undefined;
}

async function profileOf(
  folder: Folder,
  attacher: Attacher,
  { profile }: Settings,
  { title, description }: Identity,
): Promise<object> {
  const picture = async (name: 'icon' | 'banner'): Promise<string | undefined> => {
    const file = profile[name]?.normalize('NFC').replace(/^\.\//, '');
    if (file && !folder.has(file))
      throw usageError(
        'missing-profile-picture',
        `profile.${name} is ${file}, which is not a file in the folder.`,
        'Give its path from the top of the folder.',
      );
    return file && (await attacher.attach(file)).cid;
  };
  return {
    nickname: title,
    brief_introduction: description,
    icon_cid: await picture('icon'),
    banner_cid: await picture('banner'),
  };
}

/** A fold ends at a post whose slug says so, and not at a count, so that a post dated in the past changes one fold. */
function foldsBySlug(posts: PackedFolder['posts']): EndsFold {
  const shortestFold = FOLD_SIZE / 4;
  const isBoundary = (slug: string): boolean => sha256(slug).readUInt16BE() % shortestFold === 0;
  const boundaries = new Set(posts.filter(({ slug }) => isBoundary(slug)).map(({ entry }) => entry));
  return (entry, length) => length === FOLD_SIZE || (length >= shortestFold && boundaries.has(entry));
}

function countsOf(files: PostFile[]): Pick<FolderReport, 'posts' | 'pages' | 'unlisted' | 'oldUrls'> {
  const count = (...roles: PostFile['role'][]): number => files.filter(({ role }) => roles.includes(role)).length;
  const oldUrls = new Set(files.flatMap((post) => post.oldUrls)).size;
  return { posts: count(undefined), pages: count('page', 'about'), unlisted: count('unlisted'), oldUrls };
}

/** Writes the posts of a folder, or one Markdown file, and all that they show. The caller writes the root, and may add to it. */
export async function packFolder(
  source: string,
  writer: ArchiveWriter,
  settings: Settings,
  observer: Observer,
  { endsFold, record = new PackRecord(), standIn, ...options }: PackOptions = {},
): Promise<PackedFolder> {
  const warnings: Finding[] = [];
  const warn: WarnOfFile = (warning) => warnings.push(warning);
  const folder = await openFolder(source, warn, options);
  const { identity, posts: files, skipped } = await collectPosts(folder, settings, warn, observer, record);
  const services = { folder, writer, settings, record, standIn };
  const attacher = new Attacher(services);
  const postWriter = new PostWriter(services, attacher, files, skipped);
  const posts: PackedFolder['posts'] = [];
  const faults: Finding[] = [];
  for (const post of files) {
    await yieldToEventLoop(observer.signal);
    const writing = await collectFault(faults, post.file, postWriter.write(post));
    if (writing) posts.push({ slug: post.slug, entry: writing.entry });
    for (const warning of [...(writing?.warnings ?? []), ...attacher.takeWarnings()]) warn(warning);
    observer.onProgress?.({ phase: 'Packing posts', done: posts.length, total: files.length });
  }
  if (faults.length > 0) refuse(faults);

  const list = await writer.list(
    'posts',
    posts.reverse().map(({ entry }) => entry),
    endsFold ?? foldsBySlug(posts),
  );
  const { id } = settings.profile;
  const profile = await profileOf(folder, attacher, settings, identity);
  warnings.push(...attacher.takeWarnings());
  const site = siteFields(identity, folder.rules);
  const found = { generator: folder.generator.name, title: identity.title, ...countsOf(files) };
  return {
    posts,
    fields: { ...(id && { uuid: id }), profile, posts: list, ...(site && { site }) },
    skipped,
    warnings,
    report: { ...found, skipped: skipped.map(toFileIssue) },
  };
}
