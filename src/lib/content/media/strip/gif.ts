import { MalformedError } from '../../../support/errors.ts';
import type { EditBuffer } from './edit-buffer.ts';

const [EXTENSION, IMAGE, END] = [0x21, 0x2c, 0x3b];
const [FRAME_CONTROL, COMMENT] = [0xf9, 0xfe];

const paletteBytes = (flags = 0): number => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);

/** Gives the end of a run of sub-blocks. */
async function passBlocks(file: EditBuffer, from: number, { blank }: { blank: boolean }): Promise<number> {
  for (let start = from; ; ) {
    const [length] = await file.read(start, 1);
    if (!length) return start + 1;
    if (blank) file.overwrite(start + 1, start + 1 + length);
    start += 1 + length;
  }
}

/** GIF. Every extension but timing and looping becomes an empty comment. */
export async function stripGif(file: EditBuffer): Promise<void> {
  let start = 13 + paletteBytes((await file.read(10, 1))[0]);
  while (start < file.size) {
    const header = await file.read(start, 14);
    if (header[0] === END) return file.overwrite(start + 1, file.size);
    if (header[0] === IMAGE) {
      start = await passBlocks(file, start + 11 + paletteBytes(header[9]), { blank: false });
    } else if (header[0] === EXTENSION) {
      const blank = header[1] !== FRAME_CONTROL && header.toString('latin1', 3) !== 'NETSCAPE2.0';
      if (blank) file.overwrite(start + 1, start + 2, Uint8Array.of(COMMENT));
      start = await passBlocks(file, start + 2, { blank });
    } else {
      throw new MalformedError('it is damaged');
    }
  }
}
