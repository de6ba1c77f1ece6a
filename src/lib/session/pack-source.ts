import fs from 'node:fs';
import { ArchiveWriter } from '../archive/writer.ts';
import { keyOf } from '../ipfs/cid.ts';
import { packFolder } from '../pack/index.ts';
import type { StandIn } from '../pack/post/attachments.ts';
import { PackRecord } from '../pack/record/pack-record.ts';
import {
  describeFound,
  describeSkipped,
  type Finding,
  type FolderReport,
  groupWarnings,
  isUnreadable,
  toDiagnostic,
  worthTelling,
} from '../pack/report.ts';
import { retryAfresh } from '../storage/cache.ts';
import { pinpressError } from '../support/errors.ts';
import { realPath } from '../support/files.ts';
import { counted } from '../support/text.ts';
import type { Session } from './session.ts';

/** `out` and `stateDir` may lie inside the folder, and are not packed. */
export interface PackServices
  extends Pick<
    Session,
    'settings' | 'observer' | 'cache' | 'out' | 'stateDir' | 'warnings' | 'diagnostics' | 'warn' | 'warnOfAll'
  > {
  /** Set by `dev` alone, together with a cache that no other command opens. */
  showsDrafts?: boolean;
}

export interface PackedSource {
  root: string;
  files: Set<string>;
  report: FolderReport;
  skipped: Finding[];
  /** The path from the folder's top of the file that a post or an attachment was made from. */
  sourceOf(cid: string): string | undefined;
}

/** Packs a folder, or one Markdown file, into the cache, from where it is read as any other archive is. */
export async function packIntoCache(services: PackServices, source: string): Promise<PackedSource> {
  const place = { cache: services.cache, source: realPath(source) };
  // With no record each file is read once, so none can be found edited since.
  const packed = await retryAfresh((isAfresh) =>
    packWith(new PackRecord(isAfresh ? undefined : place), services, source),
  );
  // One that cannot be read is there already, as a warning.
  for (const skip of packed.skipped) if (!isUnreadable(skip)) services.diagnostics.push(toDiagnostic(skip));
  return packed;
}

/** Sums up the skipped files among the warnings. These lines are no diagnostics, as each file has its own. */
export function warnOfSkips({ warnings, observer }: PackServices, { skipped }: PackedSource): void {
  for (const line of describeSkipped(worthTelling(skipped))) {
    warnings.push(line);
    observer.onWarning?.(line);
  }
}

/** Packs with no trust in what an earlier run made of any file. */
export function packAfresh(services: PackServices, source: string, standIn?: StandIn): Promise<PackedSource> {
  return packWith(new PackRecord(), services, source, standIn);
}

async function packWith(
  record: PackRecord,
  services: PackServices,
  source: string,
  standIn?: StandIn,
): Promise<PackedSource> {
  const { cache, settings, observer, out, stateDir, showsDrafts = false, warnOfAll } = services;
  const writer = new ArchiveWriter(({ cid, bytes }) => {
    const key = keyOf(cid);
    if (!cache.readUnchecked(key)?.equals(bytes)) cache.writeUnchecked(key, bytes);
  });
  const ignored = [out, cache.dir, settings.cache ?? [], stateDir, settings.theme ?? []].flat();
  const isFolder = fs.statSync(source).isDirectory();
  const options = { ignored, showsDrafts, record, standIn };
  const { posts, fields, skipped, warnings, report } = await packFolder(source, writer, settings, observer, options);
  if (posts.length === 0) {
    // An unmounted disk or a mistyped path looks just like this, and must not replace a blog with an empty one.
    const cause = isFolder ? `${source} holds no Markdown posts.` : `${source} is not a post to publish.`;
    throw pinpressError(
      'no-posts',
      [cause, ...describeSkipped(skipped)].join('\n'),
      isFolder ? 'Give the folder that holds your .md files.' : 'Change its front matter, or give another file.',
      { file: source, diagnostics: skipped.map(toDiagnostic) },
    );
  }
  record.save();
  if (isFolder) observer.onNotice?.(describeFound(report));
  const groups = groupWarnings(warnings);
  for (const { summary, members } of groups) warnOfAll(summary, members);
  const diagnostics = groups.flatMap(({ members }) => members);
  if (groups.length < diagnostics.length)
    observer.onNotice?.(`${showsDrafts ? 'The page' : '--json'} lists every warning.`);
  if (settings.strict && diagnostics.length > 0)
    throw pinpressError(
      'strict',
      `The ${isFolder ? 'folder' : 'file'} gave ${counted(diagnostics.length, 'warning')}, so nothing was written.`,
      'Without --strict the rest is packed.',
      { diagnostics },
    );
  return {
    root: await writer.root(fields),
    files: writer.files,
    report,
    skipped,
    sourceOf: (cid) => record.sources.get(cid),
  };
}
