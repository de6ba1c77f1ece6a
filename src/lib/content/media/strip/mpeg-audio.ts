import type { EditBuffer } from './edit-buffer.ts';
import { stripFlac } from './flac.ts';
import { ID3V1_BYTES, stripId3v1, stripId3v2 } from './id3.ts';

const KBITS = {
  layer2: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  mpeg2: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
const SAMPLE_RATES = [44_100, 48_000, 32_000];
/** By the two bits that give the version: 2.5, none, 2 and 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
const HEADER_BYTES = 7;
const MAX_FRAME_BYTES = 8192;
const FRAMES_TO_BELIEVE = 3;
const SEARCH_BYTES = 4096;

/** The length of the MP2, MP3 or AAC frame at `at`, or 0 if there is none. */
function frameLength(bytes: Buffer, at: number): number {
  if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff) return 0;
  const format = bytes.readUInt8(at + 1);
  const rates = bytes.readUInt8(at + 2);
  const isAac = (format & 0xf6) === 0xf0;
  if (isAac) {
    const length = (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff;
    return length < HEADER_BYTES ? 0 : length;
  }
  const layer = 4 - ((format >> 1) & 3);
  const divisor = RATE_DIVISORS[(format >> 3) & 3];
  const kbits = (divisor === 1 ? (layer === 2 ? KBITS.layer2 : KBITS.layer3) : KBITS.mpeg2)[rates >> 4];
  const sampleRate = SAMPLE_RATES[(rates >> 2) & 3];
  if (format < 0xe0 || (layer !== 2 && layer !== 3) || !divisor || !kbits || !sampleRate) return 0;
  const samples = layer === 3 && divisor > 1 ? 576 : 1152;
  const padding = (rates >> 1) & 1;
  return Math.floor((samples * kbits * 125 * divisor) / sampleRate) + padding;
}

/** One header can be chance, as in a cover picture; several in a row are not. */
function startsRun(bytes: Buffer, from: number): boolean {
  for (let at = from, frames = 0; frames < FRAMES_TO_BELIEVE; frames++) {
    const length = frameLength(bytes, at);
    if (length === 0) return false;
    at += length;
  }
  return true;
}

/** Where sound resumes; failing that, where an ID3v1 tag would stand, or the end. */
async function nextRun(file: EditBuffer, from: number): Promise<number> {
  const lastTag = file.size - ID3V1_BYTES;
  for (let start = from; start < lastTag; start += SEARCH_BYTES) {
    const bytes = await file.read(start, SEARCH_BYTES + FRAMES_TO_BELIEVE * MAX_FRAME_BYTES);
    for (let at = bytes.indexOf(0xff); at >= 0 && at < SEARCH_BYTES; at = bytes.indexOf(0xff, at + 1))
      if (startsRun(bytes, at)) return start + at;
  }
  return from <= lastTag ? lastTag : file.size;
}

/** MP3 and AAC, and FLAC behind an ID3 tag. All that is neither a frame nor a harmless tag becomes zeros. */
export async function stripMpegAudio(file: EditBuffer): Promise<void> {
  let frames = 0;
  const gaps: { start: number; end: number }[] = [];
  for (let start = 0; start < file.size; ) {
    const header = await file.read(start, HEADER_BYTES);
    if (frames === 0 && header.toString('latin1', 0, 4) === 'fLaC') return stripFlac(file, start);
    const length = frameLength(header, 0);
    if (length > 0) frames++;
    let end = length > 0 ? start + length : ((await stripId3v2(file, start)) ?? (await stripId3v1(file, start)));
    if (end === undefined) {
      file.spend(FRAMES_TO_BELIEVE * HEADER_BYTES);
      end = await nextRun(file, start + 1);
      gaps.push({ start, end });
    }
    start = end;
  }
  // If the frames are of a kind that is not known here, the gaps are the sound.
  if (frames >= FRAMES_TO_BELIEVE) for (const { start, end } of gaps) file.overwrite(start, end);
}
