import type { EditBuffer } from './edit-buffer.ts';
import { words } from './edits.ts';

const LISTS = words('WAVE AVI AVIX WEBP AIFF AIFC hdrl strl movi rec odml INFO');
const KEPT = words(`fmt fact data ds64 cue smpl  avih strh strf indx idx1 dmlh vprp  VP8 VP8L VP8X ALPH ANIM ANMF ICCP
  COMM SSND FVER CHAN NAME AUTH  INAM IART IPRD IGNR ICOP ICRD ITRK IPRT ISFT`);
const OPENS_LIST = words('RIFF RF64 BW64 FORM LIST');
const WEBP_METADATA_FLAGS = 0x0c;
const SIZE_IS_ELSEWHERE = 0xffff_ffff;
const AVI_INDEX = Buffer.from('idx1');
const MAX_STREAMS = 100;

/** WAV, AVI, WebP and AIFF. Lists hold nothing but chunks, so the file is read as one flat run of them. */
export async function stripRiff(file: EditBuffer): Promise<void> {
  const isAiff = (await file.read(0, 4)).toString('latin1') === 'FORM';
  /** For each stream of an AVI file, whether it is picture or sound. */
  const isPlayed: boolean[] = [];
  let longDataSize: number | undefined;
  for (let start = 0; start < file.size; ) {
    const header = await file.read(start, 24);
    const id = header.toString('latin1', 0, 4).trimEnd();
    if (header.length < 8 || !/^[ -~]+$/.test(id)) return file.blankTrailer(start, AVI_INDEX);
    const label = header.toString('latin1', 8, 12).trimEnd();
    if (OPENS_LIST.has(id) && LISTS.has(label)) {
      start += 12;
      continue;
    }
    let size = isAiff ? header.readUInt32BE(4) : header.readUInt32LE(4);
    // A recorder that cannot seek back leaves the size open.
    if (id === 'data' && (size === 0 || size === SIZE_IS_ELSEWHERE)) size = longDataSize || file.size;
    const end = start + 8 + size + (size % 2);
    const stream = /^(\d\d)[a-z]{2}$/.exec(id)?.[1];

    if (id === 'ds64') longDataSize = Number(header.readBigUInt64LE(16));
    if (id === 'strh' && isPlayed.length < MAX_STREAMS) isPlayed.push(['vids', 'auds', 'iavs'].includes(label));
    if (id === 'VP8X' && size > 0) {
      file.overwrite(start + 8, start + 9, Uint8Array.of(header.readUInt8(8) & ~WEBP_METADATA_FLAGS));
    } else if (stream) {
      if (!isPlayed[Number(stream)]) file.overwrite(start + 8, end);
    } else if (!KEPT.has(id) && !/^ix\d\d$/.test(id)) {
      if (end > file.size + 1) return file.blankTrailer(start, AVI_INDEX);
      file.overwrite(start, end, Buffer.concat([Buffer.from('JUNK'), header.subarray(4, 8)]));
    }
    start = end;
  }
}
