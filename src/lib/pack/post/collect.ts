import fs from 'node:fs';
import type { Settings } from '../../config/settings.ts';
import { yieldToEventLoop } from '../../support/concurrency.ts';
import type { Observer } from '../../support/events.ts';
import { compareText } from '../../support/text.ts';
import type { Identity } from '../generators/generator.ts';
import { PackRecord } from '../record/pack-record.ts';
import { collectFault, type Finding, type WarnOfFile } from '../report.ts';
import type { Folder } from '../source/folder.ts';
import { identityOf } from '../source/identity.ts';
import { dateOrderOf } from './dating.ts';
import type { PostFacts, PostFile } from './facts.ts';
import { oldUrlsOf } from './old-urls.ts';
import { type OpenedFile, PostReader, type ReadFile } from './reader.ts';
import { resolveSlugClashes } from './slugs.ts';

export interface CollectedPosts {
  identity: Identity;
  /** Oldest first, after those with no date. */
  posts: PostFile[];
  /** All that is left out of the folder, by file. */
  skipped: Finding[];
}

/** A date with no zone is read as UTC, and the writer's clock may be this far ahead of that. */
const GREATEST_OFFSET_MS = 14 * 3_600_000;

/** Puts `issue-2` before `issue-10`. A file's number counts even where its slug has none. */
function orderKey({ name, slug }: PostFile): string {
  return (/\d/.test(name) ? name.toLowerCase() : slug).replace(/\d+/g, (digits) => digits.padStart(20, '0'));
}

function byAge(a: PostFile, b: PostFile): number {
  const timeOf = ({ published }: PostFile): number => published?.time ?? Number.MIN_SAFE_INTEGER;
  return timeOf(a) - timeOf(b) || compareText(orderKey(a), orderKey(b)) || compareText(a.slug, b.slug);
}

async function openFiles(
  folder: Folder,
  reader: PostReader,
  unreadable: Finding[],
  { onProgress, signal }: Observer,
): Promise<OpenedFile[]> {
  const files = folder.candidates;
  const sources: OpenedFile[] = [];
  for (const [done, file] of files.entries()) {
    await yieldToEventLoop(signal);
    onProgress?.({ phase: 'Reading Markdown', done: done + 1, total: files.length });
    const source = reader.recall(file) ?? (await collectFault(unreadable, file, reader.open(file)));
    if (source) sources.push(source);
  }
  return sources;
}

function toPostFile({ file, fields }: OpenedFile, facts: PostFacts, read: ReadFile, folder: Folder): PostFile {
  const { title, published, lang } = facts;
  const date = published && new Date(published.time + published.offset);
  const source = { file, fields, title, time: published?.time, date, lang };
  const oldUrls = oldUrlsOf(source, folder.rules, folder.generator.linksByName);
  const aliases = [...oldUrls, ...facts.statedAddresses];
  return { file, oldUrls, aliases, fields, readingId: read.id, takeText: read.takeText, ...facts };
}

/** In the title, since that is the one thing which every theme shows, in every list. */
function mark(post: PostFile, label: string): void {
  post.title = `[${label}] ${post.title}`.trim();
  post.readingId &&= `${post.readingId} ${label} ${post.published?.time}`;
}

/** Marks, for `dev`, the posts that are not ready. This reads the clock, so a real build must never call it. */
function markUnfinished(posts: PostFile[], folder: Folder, now: number): void {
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

/** Reads every post, and gives each a slug of its own. */
export async function collectPosts(
  folder: Folder,
  settings: Settings,
  warn: WarnOfFile,
  observer: Observer,
  record = new PackRecord(),
): Promise<CollectedPosts> {
  const reader = new PostReader(folder, settings, record);
  const unreadable: Finding[] = [];
  const sources = await openFiles(folder, reader, unreadable, observer);
  // A file that cannot be read may be a draft, so it is left out. That is a warning, since it may as well be a post.
  for (const fault of unreadable) warn({ ...fault, reason: `it is left out, as ${fault.reason}` });
  const skipped = [...folder.skipped, ...unreadable];
  const identity = identityOf(folder.rules.identity ?? {}, settings);
  const dateSettings = {
    timeZone: settings.timeZone ?? identity.timeZone,
    dateOrder: settings.dateOrder ?? dateOrderOf(sources.map(({ fields }) => fields)),
  };
  const posts: PostFile[] = [];
  for (const source of sources) {
    await yieldToEventLoop(observer.signal);
    const read = await reader.read(source, dateSettings);
    for (const warning of read.warnings) warn(warning);
    if ('code' in read.outcome) skipped.push(read.outcome);
    else posts.push(toPostFile(source, read.outcome, read, folder));
  }
  resolveSlugClashes(posts, warn);
  if (folder.showsDrafts) markUnfinished(posts, folder, Date.now());
  // With no post beside them, pages would leave the first page empty.
  if (posts.every(({ role }) => role)) for (const post of posts) if (post.role !== 'unlisted') post.role = undefined;
  return { identity, posts: posts.sort(byAge), skipped: skipped.sort((a, b) => compareText(a.file, b.file)) };
}
