import { crc32 } from 'node:zlib';
import { MalformedError } from '../../../support/errors.ts';
import type { EditBuffer } from './edit-buffer.ts';
import { words } from './edits.ts';

const DRAWING = words('IHDR PLTE tRNS gAMA cHRM sRGB iCCP cICP sBIT bKGD pHYs acTL fcTL IDAT fdAT IEND CgBI');
/** By the case of its letters, a private chunk that a decoder may pass over. */
const PADDING = 'paDd';
const SIGNATURE_BYTES = 8;

/** PNG, whole or cut off. */
export async function stripPng(file: EditBuffer): Promise<void> {
  for (let start = SIGNATURE_BYTES; start + 8 <= file.size; ) {
    const header = await file.read(start, 8);
    const type = header.toString('latin1', 4);
    if (!/^[a-z]{4}$/i.test(type)) throw new MalformedError('it is damaged');
    const length = header.readUInt32BE(0);
    const end = start + 12 + length;
    if (type === 'IEND') return file.overwrite(start + 12, file.size);
    if (!DRAWING.has(type)) {
      await file.rewrite(start + 4, end, (chunk) => {
        chunk.fill(0).write(PADDING, 'latin1');
        if (end <= file.size) chunk.writeUInt32BE(crc32(chunk.subarray(0, -4)), 4 + length);
      });
    }
    start = end;
  }
}
