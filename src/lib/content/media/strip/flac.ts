import { MalformedError } from '../../../support/errors.ts';
import { stripCover } from './cover.ts';
import type { EditBuffer } from './edit-buffer.ts';
import { ID3V1_BYTES, stripId3v1 } from './id3.ts';
import { stripVorbisComments } from './tags.ts';

const [STREAM_INFO, PADDING, SEEK_TABLE, COMMENTS, CUE_SHEET, PICTURE] = [0, 1, 3, 4, 5, 6];
const IS_LAST = 0x80;
const APE_FOOTER_BYTES = 32;

/** Strips in place one metadata block, with its header. */
export async function stripFlacBlock(block: Buffer): Promise<void> {
  const flags = block.readUInt8(0);
  const type = flags & ~IS_LAST;
  const body = block.subarray(4);
  if (type === STREAM_INFO || type === SEEK_TABLE || type === CUE_SHEET) return;
  if (type === PICTURE && (await stripCover(body))) return;
  if (type === COMMENTS) return void body.subarray(stripVorbisComments(body)).fill(0);
  block.writeUInt8((flags & IS_LAST) | PADDING, 0);
  body.fill(0);
}

/** FLAC, whose signature stands at `from`. */
export async function stripFlac(file: EditBuffer, from = 0): Promise<void> {
  let start = from + 4;
  for (let isLast = false; !isLast; ) {
    const header = await file.read(start, 4);
    isLast = (header.readUInt8(0) & IS_LAST) !== 0;
    const end = start + 4 + header.readUIntBE(1, 3);
    await file.rewrite(start, end, stripFlacBlock);
    start = end;
  }
  // Frames do not state their length, so what taggers append is found from the end.
  const tailStart = Math.max(start, file.size - ID3V1_BYTES - APE_FOOTER_BYTES);
  if ((await file.read(tailStart, file.size)).includes('APETAGEX')) throw new MalformedError('it ends in an APE tag');
  if (file.size - ID3V1_BYTES >= start) await stripId3v1(file, file.size - ID3V1_BYTES);
}
