import type { Metadata, Sharp } from 'sharp';
import { isOpaque, type Pixels, subjectOf } from './pixels.ts';

type SharpModule = typeof import('sharp');

const WIDEST = 1600;
const NARROWER_WIDTHS = [480, 960];
/** Line art up to this width keeps its own pixels, as resampling would blur it and make the file larger. */
const WIDEST_LINE_ART = 2400;
/** A tall picture is not made narrower than this to fit WebP. It is written in another format instead. */
const LEGIBLE_WIDTH = 960;
export const WEBP_MAX_SIDE = 16_383;
const JPEG_MAX_SIDE = 65_500;
const MAX_PIXELS_IN_MEMORY = 48_000_000;

export const PHOTO_WEBP = { quality: 80, effort: 2 };
const SCREENSHOT_WEBP = { quality: 86, effort: 2 };
/** With `lossless`, quality only says how hard to search. */
const LINE_ART_WEBP = { lossless: true, quality: 20, effort: 1 };
const TALL_JPEG = { quality: 80, chromaSubsampling: '4:4:4' };

const imageOf = (sharp: SharpModule, { data, ...raw }: Pixels): Sharp => sharp(data, { raw, limitInputPixels: false });

async function decode(image: Sharp): Promise<Pixels> {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels as Pixels['channels'] };
}

/** Decodes a still picture once, and gives its copies ready to be written, narrowest first. */
export async function stillCopies(sharp: SharpModule, source: Sharp, metadata: Metadata): Promise<Sharp[]> {
  const { width, height } = metadata.autoOrient;
  const widestInWebp = Math.floor((WEBP_MAX_SIDE * width) / height);
  const widest = Math.min(width, WIDEST, Math.max(widestInWebp, LEGIBLE_WIDTH));
  const heightAtWidest = Math.ceil((height * widest) / width);
  const asTall = (image: Sharp, needsPng: boolean): Sharp =>
    needsPng || heightAtWidest > JPEG_MAX_SIDE ? image.png() : image.jpeg(TALL_JPEG);
  const isJpeg = metadata.format === 'jpeg';
  if (widest * heightAtWidest > MAX_PIXELS_IN_MEMORY) return [asTall(source.resize({ width: widest }), !isJpeg)];

  // A JPEG's noise is not worth keeping exactly, and it decodes faster when it is shrunk on the way.
  const mayBeLineArt = !isJpeg && width <= WIDEST_LINE_ART && width * height <= MAX_PIXELS_IN_MEMORY;
  let pixels = await decode(mayBeLineArt ? source : source.resize({ width: widest }));
  const opaque = isOpaque(pixels);
  // Most screenshots have an alpha channel that says nothing and makes each resize slower.
  if (opaque && pixels.channels === 4) pixels = await decode(imageOf(sharp, pixels).removeAlpha());
  // AVIF decodes a little differently on some processors, so its pixels must not decide which copies there are.
  const subject = isJpeg || metadata.format === 'heif' ? 'photo' : subjectOf(pixels);
  const atWidth = (size: number): Sharp => imageOf(sharp, pixels).resize({ width: size });

  if (subject === 'line-art' && mayBeLineArt) {
    // One copy, since a narrower one has more colours and is seldom smaller.
    const exact = imageOf(sharp, pixels);
    return [height > WEBP_MAX_SIDE ? exact.png() : exact.webp(LINE_ART_WEBP)];
  }
  if (widest > widestInWebp) return [asTall(atWidth(widest), !opaque || subject === 'line-art')];

  // Text cannot be read at the narrowest width, so a screenshot spends those bytes on its widest copy.
  const narrower = NARROWER_WIDTHS.slice(subject === 'photo' ? 0 : 1).filter((size) => size * 1.2 < widest);
  return [
    ...narrower.map((size) => atWidth(size).webp(PHOTO_WEBP)),
    atWidth(widest).webp(subject === 'photo' ? PHOTO_WEBP : SCREENSHOT_WEBP),
  ];
}
