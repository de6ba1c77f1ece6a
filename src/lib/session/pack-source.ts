import fs from 'node:fs';
import { ArchiveWriter } from '../archive/writer.ts';
import type { Settings } from '../config/settings.ts';
import { keyOf } from '../ipfs/cid.ts';
import { packFolder } from '../pack/index.ts';
import type { StandIn } from '../pack/post/attachments.ts';
import { PackRecord } from '../pack/record/pack-record.ts';
import { describeFound, describeSkipped, type FolderReport, groupWarnings } from '../pack/report.ts';
import { Folder } from '../pack/source/folder.ts';
import { SingleFile } from '../pack/source/single-file.ts';
import type { Cache } from '../storage/cache.ts';
import { retryAfresh } from '../storage/cache.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { PinpressError } from '../support/errors.ts';
import type { Observer } from '../support/events.ts';
import { realPath } from '../support/files.ts';
import { counted } from '../support/text.ts';

export interface PackServices {
  settings: Settings;
  observer: Observer;
  cache: Cache;
  /** These two may lie inside the folder, and are not packed. */
  out: string;
  stateDir: string;
  /** Set by `dev` alone, together with a cache that no other command opens. */
  showsDrafts?: boolean;
  diagnostics: Diagnostic[];
  warn(warning: Diagnostic | string): void;
  warnOfAll(summary: string, warnings: Diagnostic[]): void;
}

export interface PackedSource {
  root: string;
  files: Set<string>;
  report: FolderReport;
  /** The path from the folder's top of the file that a post or an attachment was made from. */
  sourceOf(cid: string): string | undefined;
}

/** Packs a folder, or one Markdown file, into the cache, from where it is read as any other archive is. */
export function packIntoCache(services: PackServices, source: string): Promise<PackedSource> {
  const place = { cache: services.cache, source: realPath(source) };
  // With no record each file is read once, so none can be found edited since.
  return retryAfresh((isAfresh) => packWith(new PackRecord(isAfresh ? undefined : place), services, source));
}

/** The same, with no trust in what an earlier run made of any file. */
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
  const folder = isFolder
    ? new Folder(source, ignored, { showsDrafts })
    : new SingleFile(source, ignored, { showsDrafts });
  const { posts, fields, skipped, warnings, report, sources } = await packFolder(folder, writer, settings, observer, {
    record,
    standIn,
  });
  if (posts.length === 0) {
    // An unmounted disk or a mistyped path looks just like this, and must not replace a blog with an empty one.
    throw new PinpressError(
      [
        isFolder ? `${source} holds no Markdown posts.` : `${source} is not a post to publish.`,
        ...describeSkipped(skipped),
      ].join('\n'),
      isFolder ? 'Give the folder that holds your .md files.' : 'Change its front matter, or give another file.',
    );
  }
  record.save();
  if (isFolder) observer.onNotice?.(describeFound(report));
  const groups = groupWarnings(warnings);
  for (const { summary, lines } of groups)
    warnOfAll(
      summary,
      lines.map((message) => ({ code: 'warning', message })),
    );
  const lines = groups.flatMap((group) => group.lines);
  if (groups.length < lines.length) observer.onNotice?.(`${showsDrafts ? 'The page' : '--json'} lists every warning.`);
  if (settings.strict && lines.length > 0)
    throw new PinpressError(
      `The ${isFolder ? 'folder' : 'file'} gave ${counted(lines.length, 'warning')}, so nothing was written.`,
      'Without --strict the rest is packed.',
    );
  return { root: await writer.root(fields), files: writer.files, report, sourceOf: (cid) => sources.get(cid) };
}
