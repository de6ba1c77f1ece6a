import { stripCover } from '../cover.ts';
import type { EditBuffer } from '../edit-buffer.ts';
import { words } from '../edits.ts';
import { type Box, childrenOf, find, handlerOf, makeFree } from './boxes.ts';

const TITLES = '©nam ©ART ©alb ©wrt ©gen ©day ©too ©swr ©enc ©cpy cprt';

/** What each container may keep: what playback needs, and titles. */
const CHILDREN = new Map(
  Object.entries({
    moov: 'mvhd iods trak mvex pssh udta meta',
    trak: 'tkhd edts tref trgr tapt mdia udta meta uuid',
    mdia: 'mdhd hdlr elng minf',
    minf: 'vmhd smhd nmhd gmhd sthd hdlr dinf stbl',
    stbl: 'stsd stts ctts cslg stsc stsz stz2 stco co64 stss stsh stps sdtp stdp padb sgpd sbgp subs saiz saio senc',
    mvex: 'mehd trex trep leva',
    moof: 'mfhd traf pssh',
    traf: 'tfhd tfdt trun sdtp sgpd sbgp subs saiz saio senc',
    udta: `${TITLES} titl auth perf albm name kind chpl meta`,
    meta: 'hdlr ilst',
    ilst: `${TITLES} aART gnre trkn disk cpil pgap tmpo stik covr ----`,
  }).map(([type, children]) => [type, words(children)]),
);
/** Marks a track as a 360° video. */
const SPHERICAL_UUID = 'ffcc8263f8554a938814587a02521fdd';

/** ISO puts a version before the children of `meta`, and QuickTime does not. */
export const childrenOfMeta = (body: Buffer): Buffer =>
  body.toString('latin1', 4, 8) === 'hdlr' ? body : body.subarray(4);

/** For boxes whose type does not tell what they hold. */
async function isHarmless(file: EditBuffer, { type, body }: Box): Promise<boolean> {
  if (type === 'uuid') return body.toString('hex', 0, 16) === SPHERICAL_UUID;
  if (type === 'meta') return handlerOf(find(file, childrenOfMeta(body), 'hdlr')) === 'mdir';
  // Gapless playback and loudness.
  if (type === '----') return /^iTun(SMPB|NORM)$/.test(find(file, body, 'name')?.toString('latin1', 4, 20) ?? '');
  if (type === 'covr')
    for (const picture of childrenOf(file, body)) if (!(await stripCover(picture.body))) return false;
  return true;
}

/** Turns into free space, in place, all that a container may not keep. */
export async function prune(file: EditBuffer, type: string, body: Buffer): Promise<void> {
  const allowed = CHILDREN.get(type);
  if (!allowed) return;
  const list = type === 'meta' ? childrenOfMeta(body) : body;
  for (const box of type === 'udta' ? userData(file, list) : childrenOf(file, list)) {
    if (allowed.has(box.type) && (await isHarmless(file, box))) await prune(file, box.type, box.body);
    else makeFree(box);
  }
}

/** Some cameras put data that is not boxes into `udta`. From there on it becomes zeros. */
function* userData(file: EditBuffer, body: Buffer): Generator<Box> {
  let end = 0;
  while (end + 8 <= body.length) {
    const size = body.readUInt32BE(end);
    if (size < 8 || end + size > body.length) break;
    end += size;
  }
  yield* childrenOf(file, body.subarray(0, end));
  const rest = body.subarray(end).fill(0);
  if (rest.length < 8) return;
  rest.writeUInt32BE(rest.length);
  rest.write('free', 4, 'latin1');
}
