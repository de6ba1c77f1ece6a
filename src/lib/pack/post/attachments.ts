import fs from 'node:fs';
import path from 'node:path';
import type { ArchiveWriter } from '../../archive/writer.ts';
import { pastLimit } from '../../config/limits.ts';
import type { Settings } from '../../config/settings.ts';
import { identify, SNIFF_BYTES, typeOfExtension } from '../../content/media/file-kind.ts';
import { isRecording } from '../../content/media/recordings.ts';
import { collect } from '../../ipfs/unixfs-read.ts';
import { CHUNK_BYTES } from '../../ipfs/unixfs-write.ts';
import type { Store } from '../../storage/store.ts';
import { malformedError } from '../../support/errors.ts';
import type { PackRecord, Written } from '../record/pack-record.ts';
import { inspect } from '../record/versions.ts';
import type { Finding } from '../report.ts';
import type { Folder } from '../source/folder.ts';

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

/** What attachments and posts are written with. */
export interface WritingServices {
  folder: Folder;
  writer: ArchiveWriter;
  settings: Settings;
  record: PackRecord;
  standIn: StandIn | undefined;
}

/** Writes files of the folder into the archive, each once however often it is asked, and not again while it is unchanged. */
export class Attacher {
  readonly #services: WritingServices;
  readonly #store: Store<RecordedAttachment>;
  /** Those known to be up to date. */
  readonly #current = new Map<string, RecordedAttachment>();
  readonly #attached = new Set<string>();
  readonly #warnings: Finding[] = [];

  constructor(services: WritingServices) {
    this.#services = services;
    this.#store = services.record.open('pack-attachments', services.settings.limits.attachmentBytes);
  }

  /** What `attach` would give, if that takes no reading. */
  recall(file: string): RecordedAttachment | undefined {
    if (this.#current.has(file)) return this.#current.get(file);
    const { folder, record } = this.#services;
    const earlier = this.#store.get(file);
    const isUnchanged = earlier?.stamp && earlier.stamp === inspect(folder.onDisk(file)).stamp;
    if (!isUnchanged || !record.isIntact(earlier.written)) return undefined;
    this.#current.set(file, earlier);
    return earlier;
  }

  async #write(file: string): Promise<RecordedAttachment> {
    const { folder, writer, settings, record, standIn } = this.#services;
    const onDisk = (await standIn?.(file, folder.onDisk(file))) ?? folder.onDisk(file);
    const { size, stamp } = inspect(onDisk);
    if (size > settings.limits.attachmentBytes)
      throw malformedError(
        'attachment-too-large',
        pastLimit(`${file} is too large`, 'attachmentBytes', settings.limits),
      );
    const type = typeOfExtension(path.extname(file).slice(1).toLowerCase());
    const { result: cid, written } = await record.capture(writer, async (own) => {
      const raw = await own.file(
        size > CHUNK_BYTES ? fs.createReadStream(onDisk, { highWaterMark: CHUNK_BYTES }) : fs.readFileSync(onDisk),
      );
      return type.startsWith('image/') ? writeManifest(own, raw) : raw;
    });
    const attachment = { type, cid, stamp, hasPosition: await isRecordingWithPosition(onDisk, size, type), written };
    this.#current.set(file, attachment);
    this.#store.set(file, attachment);
    return attachment;
  }

  async attach(file: string): Promise<Packed> {
    const { type, cid, hasPosition, written } = this.recall(file) ?? (await this.#write(file));
    if (hasPosition && !this.#attached.has(file))
      this.#warnings.push({ code: 'gps-position', file, reason: HOLDS_POSITION });
    this.#attached.add(file);
    this.#services.record.include(this.#services.writer, file, written);
    return { type, cid };
  }

  /** Those about the files attached since the last call. */
  takeWarnings(): Finding[] {
    return this.#warnings.splice(0);
  }
}
