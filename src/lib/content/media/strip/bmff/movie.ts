import { MalformedError } from '../../../../support/errors.ts';
import type { EditBuffer } from '../edit-buffer.ts';
import { childrenOf, Fields, find, handlerOf, makeFree, need } from './boxes.ts';
import type { Layout } from './layout.ts';

/** Pictures, sound and timecode. Subtitles go, since drones write their position there. */
const PLAYED = ['vide', 'soun', 'pict', 'auxv', 'tmcd'];

export interface Track {
  isKept: boolean;
  /** For fragments that state none. */
  sampleSize: number;
}

/** Gives a function for the bytes that the next `count` samples take, where the table tells. */
function sampleSizes(file: EditBuffer, table: Buffer, isSound: boolean): (count: number) => number | undefined {
  const sizes = new Fields(need(file, table, 'stsz').subarray(4));
  const fixed = sizes.next(4);
  let left = sizes.next(4);
  return (wanted) => {
    const count = Math.min(wanted, left);
    left -= count;
    // QuickTime sound counts frames here, and their size depends on the codec.
    if (fixed) return isSound && fixed === 1 ? undefined : fixed * count;
    let bytes = 0;
    for (let sample = 0; sample < count; sample++) bytes += sizes.next(4);
    return bytes;
  };
}

function addChunks(file: EditBuffer, layout: Layout, table: Buffer, isKept: boolean, isSound: boolean): void {
  const longOffsets = find(file, table, 'co64');
  const offsets = new Fields((longOffsets ?? need(file, table, 'stco')).subarray(4));
  const runs = need(file, table, 'stsc');
  const runsEnd = 8 + 12 * runs.readUInt32BE(4);
  const bytesOf = sampleSizes(file, table, isSound);
  const chunks = offsets.next(4);
  for (let chunk = 1, run = 8, samples = 0; chunk <= chunks; chunk++) {
    for (; run < runsEnd && runs.readUInt32BE(run) <= chunk; run += 12) samples = runs.readUInt32BE(run + 4);
    const start = offsets.next(longOffsets ? 8 : 4);
    const bytes = bytesOf(samples);
    layout.add({ start, end: bytes === undefined ? undefined : start + bytes, isKept });
  }
}

/** Notes where each track's samples lie, and frees in place the tracks that are not played. Gives them all by id. */
export function readMovie(file: EditBuffer, moov: Buffer, layout: Layout): Map<number, Track> {
  const tracks = new Map<number, Track>();
  const chapterTracks = new Set<number>();
  for (const box of childrenOf(file, moov)) {
    if (box.type !== 'trak') continue;
    const tkhd = need(file, box.body, 'tkhd');
    const id = tkhd.readUInt32BE(tkhd[0] === 1 ? 20 : 12);
    const handler = handlerOf(need(file, box.body, 'mdia', 'hdlr'));
    const chapters = find(file, box.body, 'tref', 'chap');
    if (chapters?.length) chapterTracks.add(chapters.readUInt32BE(0));
    const isKept = PLAYED.includes(handler) || (handler === 'text' && chapterTracks.has(id));
    tracks.set(id, { isKept, sampleSize: 0 });
    addChunks(file, layout, need(file, box.body, 'mdia', 'minf', 'stbl'), isKept, handler === 'soun');
    if (!isKept) makeFree(box);
  }
  if (![...tracks.values()].some(({ isKept }) => isKept))
    throw new MalformedError('it names no track of picture or sound');

  for (const box of childrenOf(file, find(file, moov, 'mvex') ?? Buffer.alloc(0))) {
    const track = box.type === 'trex' ? tracks.get(box.body.readUInt32BE(4)) : undefined;
    if (!track) continue;
    track.sampleSize = box.body.readUInt32BE(16);
    if (!track.isKept) makeFree(box);
  }
  return tracks;
}
