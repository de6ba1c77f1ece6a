import fs from 'node:fs';
import path from 'node:path';
import type { ArchiveWriter } from '../../archive/writer.ts';
import { type Limits, pastLimit } from '../../config/limits.ts';
import { identify, SNIFF_BYTES, typeOfExtension } from '../../content/media/file-kind.ts';
import { isRecording } from '../../content/media/recordings.ts';
import { collect } from '../../ipfs/unixfs-read.ts';
import { CHUNK_BYTES } from '../../ipfs/unixfs-write.ts';
import { MalformedError } from '../../support/errors.ts';
import type { PackRecord, Written } from '../record/pack-record.ts';
import type { Table } from '../record/table.ts';
import { inspect } from '../record/versions.ts';
import type { FileIssue } from '../report.ts';
import type { PackSource } from '../source/folder.ts';

export interface Packed {
  type: string;
  cid: string;
}

/** Gives the path of a file to pack in place of the attachment `file`, which is at `onDisk`. */
export type StandIn = (file: string, onDisk: string) => Promise<string>;

const HOLDS_POSITION =
  'it holds a GPS position, which the archive keeps (pack, backup, --with-source); ' +
  'the site leaves it out, unless publishOriginals has the file copied as it is';

/** Only pictures, sound and video are searched, as only they lose their position on the way into the site. */
async function isRecordingWithPosition(file: string, size: number, type: string): Promise<boolean> {
  const head = await collect(fs.createReadStream(file, { end: SNIFF_BYTES }));
  if (!isRecording(head, await identify(head, type))) return false;
  const { holdsPosition } = await import('../../content/media/strip/index.ts');
  return size > 0 && holdsPosition({ size, open: () => fs.createReadStream(file, { highWaterMark: CHUNK_BYTES }) });
}

/** The client expects one for each picture. No smaller copies are made, so that the root depends on no image library. */
function writeManifest(writer: ArchiveWriter, cid: string): Promise<string> {
  return writer.json({ raw: cid, default: cid, thumbnails: [] });
}

/** Writes a drawing that has no file of its own. */
export async function writeSvg(writer: ArchiveWriter, svg: string): Promise<Packed> {
  return { type: 'image/svg+xml', cid: await writeManifest(writer, await writer.file(Buffer.from(svg))) };
}

interface RecordedAttachment extends Packed {
  stamp: string | undefined;
  hasPosition: boolean;
  written: Written;
}

/** Writes files of the folder into the archive, each once however often it is asked, and not again while it is unchanged. */
export class Attacher {
  readonly #folder: PackSource;
  readonly #writer: ArchiveWriter;
  readonly #limits: Limits;
  readonly #record: PackRecord;
  readonly #standIn: StandIn | undefined;
  readonly #table: Table<RecordedAttachment>;
  /** Those known to be up to date. */
  readonly #current = new Map<string, RecordedAttachment>();
  readonly #attached = new Set<string>();
  readonly #warnings: FileIssue[] = [];

  constructor(folder: PackSource, writer: ArchiveWriter, limits: Limits, record: PackRecord, standIn?: StandIn) {
    this.#folder = folder;
    this.#writer = writer;
    this.#limits = limits;
    this.#record = record;
    this.#standIn = standIn;
    this.#table = record.table('attachments', limits.attachmentBytes);
  }

  #recall(file: string): RecordedAttachment | undefined {
    if (this.#current.has(file)) return this.#current.get(file);
    const earlier = this.#table.earlier(file);
    const isUnchanged = earlier?.stamp && earlier.stamp === inspect(this.#folder.onDisk(file)).stamp;
    if (!isUnchanged || !this.#record.isIntact(earlier.written)) return undefined;
    this.#current.set(file, earlier);
    return earlier;
  }

  async #write(file: string): Promise<RecordedAttachment> {
    const own = this.#folder.onDisk(file);
    const onDisk = (await this.#standIn?.(file, own)) ?? own;
    const { size, stamp } = inspect(onDisk);
    if (size > this.#limits.attachmentBytes)
      throw new MalformedError(pastLimit(`${file} is too large`, 'attachmentBytes', this.#limits));
    const type = typeOfExtension(path.extname(file).slice(1).toLowerCase());
    const { result: cid, written } = await this.#record.capture(this.#writer, async (writer) => {
      const raw = await writer.file(
        size > CHUNK_BYTES ? fs.createReadStream(onDisk, { highWaterMark: CHUNK_BYTES }) : fs.readFileSync(onDisk),
      );
      return type.startsWith('image/') ? writeManifest(writer, raw) : raw;
    });
    return { type, cid, stamp, hasPosition: await isRecordingWithPosition(onDisk, size, type), written };
  }

  /** The CID that `attach` would give, if that takes no reading. */
  knownCid(file: string): string | undefined {
    return this.#recall(file)?.cid;
  }

  async attach(file: string): Promise<Packed> {
    const attachment = this.#recall(file) ?? (await this.#write(file));
    const { type, cid, hasPosition, written } = attachment;
    if (this.#attached.has(file)) return { type, cid };
    this.#attached.add(file);
    this.#current.set(file, attachment);
    this.#table.keep(file, attachment);
    for (const cid of written.files) this.#writer.files.add(cid);
    if (hasPosition) this.#warnings.push({ file, reason: HOLDS_POSITION });
    return { type, cid };
  }

  /** Those about the files attached since the last call. */
  takeWarnings(): FileIssue[] {
    return this.#warnings.splice(0);
  }
}
