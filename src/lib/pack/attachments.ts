import fs from 'node:fs';
import path from 'node:path';
import type { ArchiveWriter } from '../archive/writer.ts';
import { typeOfExtension } from '../content/media/file-kind.ts';
import { CHUNK_BYTES } from '../ipfs/unixfs-write.ts';
import { MalformedError } from '../support/errors.ts';
import { type Limits, pastLimit } from '../support/limits.ts';
import type { FileNote, Folder } from './folder.ts';

export interface Packed {
  type: string;
  cid: string;
}

const EXIF_BYTES = 65_536;
/** The EXIF tag that points to GPS data, with its type and count, in either byte order. */
const GPS_POINTERS = ['8825000400000001', '2588040001000000'].map((hex) => Buffer.from(hex, 'hex'));

function holdsLocation(file: string): boolean {
  const head = Buffer.alloc(EXIF_BYTES);
  const fd = fs.openSync(file, 'r');
  fs.readSync(fd, head);
  fs.closeSync(fd);
  return GPS_POINTERS.some((pointer) => head.includes(pointer));
}

/** Gives a function that writes a file of the folder into the archive, once however often it is asked. */
export function attacher(
  folder: Folder,
  writer: ArchiveWriter,
  limits: Limits,
  notes: FileNote[],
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
    if (type.startsWith('image/')) {
      if (holdsLocation(onDisk))
        notes.push({ file, reason: 'it holds a GPS position, which the site leaves out and the archive keeps' });
      // The client expects a manifest. No smaller copies are made, so that the root depends on no image library.
      cid = await writer.json({ raw: cid, default: cid, thumbnails: [] });
    }
    packed.set(file, { type, cid });
    return { type, cid };
  };
}
