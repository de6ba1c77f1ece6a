import type { EditBuffer } from './edit-buffer.ts';

const [APP0, APP1, APP2, APP14, APP15, COMMENT, END] = [0xe0, 0xe1, 0xe2, 0xee, 0xef, 0xfe, 0xd9];
const ORIENTATION_TAG = 0x0112;
const SEARCH_BYTES = 4096;

/** Stuffing, fill bytes, restarts and the start of the image have no length after them. */
const startsNoSegment = (code: number): boolean => code < 0xc0 || code === 0xff || (code >= 0xd0 && code <= 0xd8);

function isMetadata(code: number, body: Buffer): boolean {
  const label = body.toString('latin1', 0, 11);
  if (code === APP0) return label.startsWith('JFXX');
  if (code === APP2) return label !== 'ICC_PROFILE';
  if (code === APP14) return !label.startsWith('Adobe');
  return code === COMMENT || (code > APP0 && code <= APP15);
}

function orientationOf(exif: Buffer): number | undefined {
  const tiff = new DataView(exif.buffer, exif.byteOffset + 6, exif.length - 6);
  const little = tiff.getUint8(0) === 0x49;
  const directory = tiff.getUint32(4, little);
  if (directory + 2 > tiff.byteLength) return undefined;
  const end = Math.min(directory + 2 + 12 * tiff.getUint16(directory, little), tiff.byteLength);
  for (let entry = directory + 2; entry + 12 <= end; entry += 12)
    if (tiff.getUint16(entry, little) === ORIENTATION_TAG) return tiff.getUint16(entry + 8, little);
  return undefined;
}

/** EXIF that says which way up the picture is and nothing else. */
function orientationOnly(body: Buffer): Buffer | undefined {
  const exif = Buffer.from('4578696600004d4d002a00000008000101120003000000010000000000000000', 'hex');
  if (body.length < exif.length || body.toString('latin1', 0, 4) !== 'Exif') return undefined;
  exif.writeUInt16BE(orientationOf(body) ?? 1, 24);
  return exif;
}

async function nextMarker(file: EditBuffer, from: number): Promise<number> {
  for (let start = from; start + 1 < file.size; start += SEARCH_BYTES - 1) {
    const bytes = await file.read(start, SEARCH_BYTES);
    for (let at = bytes.indexOf(0xff); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1))
      if (!startsNoSegment(bytes.readUInt8(at + 1))) return start + at;
  }
  return file.size;
}

/** JPEG, whole or cut off. Metadata becomes empty comments, and whatever follows the picture becomes zeros. */
export async function stripJpeg(file: EditBuffer): Promise<void> {
  for (let start = await nextMarker(file, 0); start < file.size; ) {
    const header = await file.read(start, 4);
    const code = header.readUInt8(1);
    if (code === END) return file.overwrite(start + 2, file.size);
    if (header.length < 4) return;
    const end = start + 2 + Math.max(2, header.readUInt16BE(2));
    const body = await file.read(start + 4, end - start - 4);
    if (isMetadata(code, body)) {
      const exif = code === APP1 ? orientationOnly(body) : undefined;
      if (exif) file.overwrite(start + 4, end, exif);
      else file.overwrite(start + 1, end, Uint8Array.of(COMMENT, ...header.subarray(2)));
    }
    start = await nextMarker(file, end);
  }
}
