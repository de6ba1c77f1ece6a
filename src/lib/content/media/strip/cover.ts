import { MalformedError } from '../../../support/errors.ts';
import { EditBuffer } from './edit-buffer.ts';
import { editor } from './edits.ts';
import { stripJpeg } from './jpeg.ts';
import { stripPng } from './png.ts';

const SIGNATURE = /\xff\xd8\xff|\x89PNG/;
/** Room for the type and description that stand before the picture. */
const PREAMBLE_BYTES = 512;

/** Strips in place the JPEG or PNG with which `field` ends. If this gives false, the field must go. */
export async function stripCover(field: Buffer): Promise<boolean> {
  const start = field.toString('latin1', 0, PREAMBLE_BYTES).search(SIGNATURE);
  if (start < 0) return false;
  const picture = field.subarray(start);
  const buffer = new EditBuffer({ size: picture.length, open: () => [picture] });
  try {
    await (picture[0] === 0xff ? stripJpeg : stripPng)(buffer);
  } catch (error) {
    if (error instanceof MalformedError) return false;
    throw error;
  }
  picture.set(editor(buffer.edits)(picture));
  return true;
}
