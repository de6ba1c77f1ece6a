import { MalformedError } from '../../../../support/errors.ts';
import type { EditBuffer } from '../edit-buffer.ts';
import { childrenOf, Fields, makeFree, need } from './boxes.ts';
import type { Layout } from './layout.ts';
import type { Track } from './movie.ts';

const TFHD = { baseOffset: 0x1, description: 0x2, duration: 0x8, size: 0x10, baseIsMoof: 0x2_0000 };
const TRUN = { dataOffset: 0x1, firstFlags: 0x4, duration: 0x100, size: 0x200, flags: 0x400, timeOffset: 0x800 };

/** The fields of a box whose flags say which are present. */
function flagged(body: Buffer) {
  const fields = new Fields(body);
  const flags = fields.next(4);
  return {
    has: (flag: number): boolean => (flags & flag) !== 0,
    next: (): number => fields.next(4),
    optional: (flag: number, width = 4): number | undefined => (flags & flag ? fields.next(width) : undefined),
  };
}

function readRun(trun: Buffer, sampleSize: number): { offset: number | undefined; bytes: number } {
  const run = flagged(trun);
  const count = run.next();
  const unsignedOffset = run.optional(TRUN.dataOffset);
  const offset = unsignedOffset === undefined ? undefined : unsignedOffset | 0;
  run.optional(TRUN.firstFlags);
  if (!run.has(TRUN.size)) return { offset, bytes: count * sampleSize };
  let bytes = 0;
  for (let sample = 0; sample < count; sample++) {
    run.optional(TRUN.duration);
    bytes += run.next();
    run.optional(TRUN.flags);
    run.optional(TRUN.timeOffset);
  }
  return { offset, bytes };
}

/** Notes where the samples of the fragment at `moofStart` lie, and frees in place its parts of removed tracks. */
export function readFragment(
  file: EditBuffer,
  moof: Buffer,
  moofStart: number,
  tracks: Map<number, Track>,
  layout: Layout,
): void {
  let position = moofStart;
  let followsRemoved = false;
  for (const traf of childrenOf(file, moof)) {
    if (traf.type !== 'traf') continue;
    const header = flagged(need(file, traf.body, 'tfhd'));
    const track = tracks.get(header.next());
    if (!track) throw new MalformedError('it has a fragment of no track');
    const statedBase = header.optional(TFHD.baseOffset, 8) ?? (header.has(TFHD.baseIsMoof) ? moofStart : undefined);
    if (statedBase === undefined && followsRemoved && track.isKept)
      throw new MalformedError('its picture or sound is placed by a track that must go');
    header.optional(TFHD.description);
    header.optional(TFHD.duration);
    const sampleSize = header.optional(TFHD.size) ?? track.sampleSize;
    const base = statedBase ?? position;
    position = base;
    for (const trun of childrenOf(file, traf.body)) {
      if (trun.type !== 'trun') continue;
      const { offset, bytes } = readRun(trun.body, sampleSize);
      const start = offset === undefined ? position : base + offset;
      position = start + bytes;
      layout.add({ start, end: position, isKept: track.isKept });
    }
    followsRemoved = !track.isKept;
    if (followsRemoved) makeFree(traf);
  }
}
