import { stripCover } from './cover.ts';
import type { EditBuffer } from './edit-buffer.ts';
import { words } from './edits.ts';

export const ID3V1_BYTES = 128;
const HEADER_BYTES = 10;
const HAS_FOOTER = 0x10;
/** Titles, credits, loudness and chapters. */
const HARMLESS = words(`TIT1 TIT2 TIT3 TPE1 TPE2 TPE3 TALB TCOM TCON TCOP TRCK TPOS TYER TDRC TLEN TLAN TPUB TSSE TENC
  TBPM RVA2 CTOC CHAP`);

/** Seven bits in each byte. */
const syncsafe = (bytes: Buffer, at: number): number =>
  bytes.subarray(at, at + 4).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);

/** Moves the harmless frames to the front, and leaves the rest of the tag as padding. */
async function keepHarmlessFrames(file: EditBuffer, tag: Buffer): Promise<void> {
  const version = tag.readUInt8(3);
  // Frames that are older, unsynchronised or behind an extended header are not read, so they all go.
  const isPlain = (version === 3 || version === 4) && tag.readUInt8(5) === 0;
  let written = HEADER_BYTES;
  for (let start = HEADER_BYTES; isPlain && start + HEADER_BYTES <= tag.length && tag[start] !== 0; ) {
    file.spend();
    const id = tag.toString('latin1', start, start + 4);
    const end = start + HEADER_BYTES + (version === 4 ? syncsafe(tag, start + 4) : tag.readUInt32BE(start + 4));
    if (end > tag.length) break;
    const frame = tag.subarray(start, end);
    const isEncoded = frame[9] !== 0;
    if (HARMLESS.has(id) || (id === 'APIC' && !isEncoded && (await stripCover(frame.subarray(HEADER_BYTES)))))
      written += frame.copy(tag, written);
    start = end;
  }
  tag.writeUInt8(0, 5);
  tag.fill(0, written);
}

/** Strips an ID3v2 tag if one stands at `start`, and gives its end. */
export async function stripId3v2(file: EditBuffer, start: number): Promise<number | undefined> {
  const header = await file.read(start, HEADER_BYTES);
  if (header.length < HEADER_BYTES || header.toString('latin1', 0, 3) !== 'ID3' || header.readUInt8(3) > 4)
    return undefined;
  const footer = header.readUInt8(5) & HAS_FOOTER ? HEADER_BYTES : 0;
  const length = syncsafe(header, 6) + footer;
  const end = start + HEADER_BYTES + length;
  await file.rewrite(start, end, async (tag) => {
    await keepHarmlessFrames(file, tag);
    // A footer has become padding, which the size counts.
    const sizeDigits = [21, 14, 7, 0].map((shift) => (length >> shift) & 0x7f);
    tag.set(sizeDigits, 6);
  });
  return end;
}

/** Blanks the comment of an ID3v1 tag if one stands at `start`, and gives its end. */
export async function stripId3v1(file: EditBuffer, start: number): Promise<number | undefined> {
  if (start + ID3V1_BYTES !== file.size || (await file.read(start, 3)).toString('latin1') !== 'TAG') return undefined;
  await file.rewrite(start, file.size, (tag) => {
    const hasTrackNumber = tag[125] === 0;
    tag.fill(0, 97, hasTrackNumber ? 125 : 127);
  });
  return file.size;
}
