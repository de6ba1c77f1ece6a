import { MalformedError } from '../../../../support/errors.ts';
import type { EditBuffer } from '../edit-buffer.ts';
import { words } from '../edits.ts';
import { find, handlerOf, PADDING_TYPES, readHeader } from './boxes.ts';
import { readFragment } from './fragment.ts';
import { readItems } from './items.ts';
import { Layout, type Range } from './layout.ts';
import { readMovie, type Track } from './movie.ts';
import { childrenOfMeta, prune } from './prune.ts';

const KEPT = words('ftyp styp sidx ssix mfra pdin JXL jxll jxli jxlc jxlp');
/** A file that is cut off within one of these is still of use. */
const PAYLOAD = words('mdat jxlc jxlp');
const CANON_RAW = 'crx ';
const MAX_AREAS = 500_000;

/** The header of a free box that takes up `size` bytes. */
function freeHeader(size: number, type: string): Buffer {
  const header = Buffer.alloc(size < 8 ? 0 : 8);
  if (header.length === 0) return header;
  // Size 0 reaches to the end of the file.
  header.writeUInt32BE(size < 2 ** 32 ? size : 0);
  header.write(type, 4, 'latin1');
  return header;
}

const indexesPictures = (file: EditBuffer, meta: Buffer): boolean =>
  handlerOf(find(file, childrenOfMeta(meta), 'hdlr')) === 'pict';

/** The ISO base media formats: MP4, MOV, M4A, 3GP, HEIC, AVIF and JPEG XL. What goes becomes free space. */
export async function stripBmff(file: EditBuffer): Promise<void> {
  const layout = new Layout();
  const mediaData: Range[] = [];
  let tracks: Map<number, Track> | undefined;
  let hasPicture = false;
  let isFragmented = false;
  // With a free box in it, FFmpeg takes JPEG XL for a film.
  const padding = (await file.read(0, 8)).includes('JXL ') ? 'padd' : 'free';

  for (let start = 0; start < file.size; ) {
    const room = file.size - start;
    const bytes = await file.read(start, 32);
    const header = readHeader(bytes, room);
    if (!header || (header.size > room && !PAYLOAD.has(header.type))) {
      // A trailer has no samples in it, and no fragments after it.
      const hidesFragments = isFragmented && (await file.read(start + 8, room)).includes('moof');
      if (hidesFragments || layout.keepsAnyIn({ start, end: file.size })) throw new MalformedError('it is damaged');
      file.overwrite(start, file.size, freeHeader(room, padding));
      break;
    }
    const { type, length } = header;
    const bodyStart = start + length;
    const end = Math.min(start + header.size, file.size);

    if (type === 'ftyp' && bytes.toString('latin1', 8, 12) === CANON_RAW) throw new MalformedError('it is a raw photo');
    if (type === 'jxlc' || type === 'jxlp') hasPicture = true;
    if (type === 'mdat') {
      if (mediaData.push({ start: bodyStart, end }) > MAX_AREAS) throw new MalformedError('it has too many parts');
    } else if (type === 'moov' && !tracks) {
      await file.rewrite(bodyStart, end, (moov) => {
        tracks = readMovie(file, moov, layout);
        return prune(file, type, moov);
      });
    } else if (type === 'moof') {
      isFragmented = true;
      await file.rewrite(bodyStart, end, (moof) => {
        readFragment(file, moof, start, tracks ?? new Map(), layout);
        return prune(file, type, moof);
      });
    } else if (
      type === 'meta' &&
      !hasPicture &&
      indexesPictures(file, (await file.read(start, end - start)).subarray(length))
    ) {
      hasPicture = true;
      await file.rewrite(bodyStart, end, (meta) => readItems(file, childrenOfMeta(meta), layout));
    } else if (PADDING_TYPES.includes(type)) {
      file.overwrite(bodyStart, end);
    } else if (!KEPT.has(type.trimEnd())) {
      file.overwrite(start, end, freeHeader(end - start, padding));
    }
    start = end;
  }
  if (!tracks && !hasPicture) throw new MalformedError('its index is missing or cut off');
  layout.blankGaps(file, mediaData);
}
