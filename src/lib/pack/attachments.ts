import fs from 'node:fs';
import path from 'node:path';
import type { ArchiveWriter } from '../archive/writer.ts';
import { type Limits, pastLimit } from '../config/limits.ts';
import { identify, typeOfExtension } from '../content/media/file-kind.ts';
import { isRecording } from '../content/media/recordings.ts';
import { collect } from '../ipfs/unixfs-read.ts';
import { CHUNK_BYTES } from '../ipfs/unixfs-write.ts';
import { MalformedError } from '../support/errors.ts';
import type { PackSource } from './folder.ts';
import type { FileIssue } from './report.ts';

export interface Packed {
  type: string;
  cid: string;
}

const HEAD_BYTES = 4100;
const HOLDS_POSITION =
  'it holds a GPS position, which the archive keeps (pack, backup, --with-source); ' +
  'the site leaves it out, unless publishOriginals has the file copied as it is';

/** Only pictures, sound and video are searched, as only they lose their position on the way into the site. */
async function isRecordingWithPosition(file: string, size: number, type: string): Promise<boolean> {
  const head = await collect(fs.createReadStream(file, { end: HEAD_BYTES }));
  if (!isRecording(head, await identify(head, type))) return false;
  const { holdsPosition } = await import('../content/media/strip/index.ts');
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

/** Gives a function that writes a file of the folder into the archive, once however often it is asked. */
export function attacher(
  folder: PackSource,
  writer: ArchiveWriter,
  limits: Limits,
  warnings: FileIssue[],
): (file: string) => Promise<Packed> {
  const packed = new Map<string, Packed>();
  return async (file) => {
    const known = packed.get(file);
    if (known) return known;
    const onDisk = folder.onDisk(file);
    const { size } = fs.statSync(onDisk);
    if (size > limits.attachmentBytes)
      throw new MalformedError(pastLimit(`${file} is too large`, 'attachmentBytes', limits));
    const type = typeOfExtension(path.extname(file).slice(1).toLowerCase());
    let cid = await writer.file(
      size > CHUNK_BYTES ? fs.createReadStream(onDisk, { highWaterMark: CHUNK_BYTES }) : fs.readFileSync(onDisk),
    );
    if (await isRecordingWithPosition(onDisk, size, type)) warnings.push({ file, reason: HOLDS_POSITION });
    if (type.startsWith('image/')) cid = await writeManifest(writer, cid);
    packed.set(file, { type, cid });
    return { type, cid };
  };
}
