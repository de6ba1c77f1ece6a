/** A decoded picture: upright, in sRGB, with a byte to each of three or four channels. */
export interface Pixels {
  data: Buffer;
  width: number;
  height: number;
  channels: 3 | 4;
}

/** Line art has flat areas and few colours. A screenshot has flat areas and many, as when it shows a photo. */
export type Subject = 'line-art' | 'screenshot' | 'photo';

/** The share of pixels that equal their left neighbour, from which a picture counts as flat. */
const FLAT_SHARE = 0.75;
/** Past this, lossless WebP is several times larger and slower than lossy. */
const LINE_ART_COLOURS = 1024;
const PATTERN_COLOURS = 16;
/** Every so many rows are looked at. A prime, so that it does not fall in step with lines of text. */
const ROW_STEP = 7;

/** Tells what a picture shows, in whole-number steps, so that every machine decides alike. */
export function subjectOf({ data, width, height, channels }: Pixels): Subject {
  const colours = new Set<number>();
  const rowBytes = width * channels;
  let seen = 0;
  let changes = 0;
  for (let row = 0; row < height; row += ROW_STEP) {
    let previous = -1;
    for (let at = row * rowBytes; at < (row + 1) * rowBytes; at += channels) {
      const colour = ((data[at] as number) << 16) | ((data[at + 1] as number) << 8) | (data[at + 2] as number);
      if (colour === previous) continue;
      previous = colour;
      changes++;
      if (colours.size <= LINE_ART_COLOURS) colours.add(colour);
    }
    seen += width;
  }
  // Dithering and fine patterns are not flat, but no photo has so few colours.
  if (colours.size <= PATTERN_COLOURS) return 'line-art';
  if (changes > seen * (1 - FLAT_SHARE)) return 'photo';
  return colours.size <= LINE_ART_COLOURS ? 'line-art' : 'screenshot';
}

export function isOpaque({ data, channels }: Pixels): boolean {
  if (channels === 3) return true;
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return false;
  return true;
}
