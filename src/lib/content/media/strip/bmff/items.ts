import { MalformedError } from '../../../../support/errors.ts';
import type { EditBuffer } from '../edit-buffer.ts';
import { words } from '../edits.ts';
import { childrenOf, Fields, find, makeFree, need } from './boxes.ts';
import { Layout } from './layout.ts';

const STRUCTURE = words('hdlr dinf pitm iinf iloc iref iprp idat grpl');
const PICTURE_TYPES = words('hvc1 lhv1 av01 avc1 vvc1 jpeg j2k1 unci grid iden iovl tmap');
const [IN_FILE, IN_IDAT] = [0, 1];

/** Gives the ids of the pictures. Other items get a type that readers pass over. */
function keepPictures(file: EditBuffer, iinf: Buffer): Set<number> {
  const pictures = new Set<number>();
  for (const { body } of childrenOf(file, iinf.subarray(iinf[0] === 0 ? 6 : 8))) {
    const version = body.readUInt8(0);
    if (version < 2) throw new MalformedError('its items have no types');
    const idWidth = version === 2 ? 2 : 4;
    const typeAt = 4 + idWidth + 2;
    if (PICTURE_TYPES.has(body.toString('latin1', typeAt, typeAt + 4))) pictures.add(body.readUIntBE(4, idWidth));
    else body.fill(0, typeAt).write('skip', typeAt, 'latin1');
  }
  return pictures;
}

/** HEIC and AVIF, whose EXIF and XMP are items beside the pictures. Notes where those lie, and strips `meta` in place. */
export function readItems(file: EditBuffer, meta: Buffer, layout: Layout): void {
  const pictures = keepPictures(file, need(file, meta, 'iinf'));
  const inIdat = new Layout();
  const iloc = new Fields(need(file, meta, 'iloc'));
  const version = iloc.next(4) >>> 24;
  const widths = iloc.next(2);
  const widthAt = (shift: number): number => (widths >> shift) & 0xf;
  const width = {
    offset: widthAt(12),
    length: widthAt(8),
    base: widthAt(4),
    index: version > 0 ? widthAt(0) : 0,
    id: version < 2 ? 2 : 4,
  };
  for (let items = iloc.next(width.id); items > 0; items--) {
    const isKept = pictures.has(iloc.next(width.id));
    const method = version > 0 ? iloc.next(2) & 0xf : IN_FILE;
    if (isKept && method !== IN_FILE && method !== IN_IDAT) throw new MalformedError('its pictures lie in other items');
    const isInOtherFile = iloc.next(2) !== 0;
    const base = iloc.next(width.base);
    for (let extents = iloc.next(2); extents > 0; extents--) {
      file.spend();
      iloc.next(width.index);
      const start = base + iloc.next(width.offset);
      const length = iloc.next(width.length);
      if (!isInOtherFile)
        (method === IN_FILE ? layout : inIdat).add({ start, end: length ? start + length : undefined, isKept });
    }
  }
  const idat = find(file, meta, 'idat') ?? Buffer.alloc(0);
  for (const { start, end } of inIdat.gaps([{ start: 0, end: idat.length }])) idat.fill(0, start, end);
  for (const box of childrenOf(file, meta)) if (!STRUCTURE.has(box.type)) makeFree(box);
}
