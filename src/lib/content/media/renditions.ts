import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Sharp } from 'sharp';
import { type Limits, pastLimit } from '../../config/limits.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import { MalformedError, messageOf } from '../../support/errors.ts';
import { type FileKind, identify } from './file-kind.ts';
import type { ImageUse } from './types.ts';

const PHOTO_WIDTHS = [480, 960, 1600];
const ANIMATION_WIDTH = 960;
const WEBP_MAX_SIDE = 16_383;
const WEBP = { quality: 80, effort: 2 };
const PNG_SIGNATURE_BYTES = 8;
/** The chunks that draw a PNG. All others are metadata. */
const DRAWING_CHUNKS = ['IHDR', 'PLTE', 'tRNS', 'gAMA', 'sRGB', 'acTL', 'fcTL', 'IDAT', 'fdAT', 'IEND'];

const oneImagePerCore = pLimit(availableParallelism());

/** Each copy is named `WIDTHxHEIGHT.EXTENSION`. */
const named = (width: number, height: number, extension: string, content: Uint8Array): NamedBytes => ({
  path: `${width}x${height}.${extension}`,
  content,
});

/** Reads back what a copy's name says. */
export function parseRenditionName(name: string): { width: number; height: number; extension: string } {
  const [width, height, extension = ''] = name.split(/[x.]/);
  return { width: Number(width), height: Number(height), extension };
}

async function write(image: Sharp): Promise<NamedBytes> {
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  return named(info.width, info.pageHeight ?? info.height, info.format, data);
}

/** sharp reads only the first frame of an animated PNG, so that is copied without its metadata instead. */
function stripPng(bytes: Uint8Array): Buffer {
  const png = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const kept = [png.subarray(0, PNG_SIGNATURE_BYTES)];
  for (let start = PNG_SIGNATURE_BYTES; start + 12 <= png.length; ) {
    const end = start + 12 + png.readUInt32BE(start);
    if (DRAWING_CHUNKS.includes(png.toString('latin1', start + 4, start + 8))) kept.push(png.subarray(start, end));
    start = end;
  }
  return Buffer.concat(kept);
}

async function encodeRaster(
  sharp: typeof import('sharp'),
  bytes: Uint8Array,
  kind: FileKind,
  use: ImageUse,
  limits: Limits,
): Promise<NamedBytes[]> {
  const { autoOrient, format, pages = 1 } = await sharp(bytes, { limitInputPixels: false }).metadata();
  const animated = use === 'photo' && pages > 1 && (format === 'gif' || format === 'webp');
  const { width, height } = autoOrient;
  if (width * height * (animated ? pages : 1) > limits.imagePixels)
    throw new Error(pastLimit('it has too many pixels', 'imagePixels', limits));
  const open = (): Sharp =>
    sharp(bytes, { animated, autoOrient: !animated, failOn: 'error', limitInputPixels: limits.imagePixels });

  if (use === 'icon')
    return [await write(open().resize(64, 64).png()), await write(open().resize(192, 192).webp(WEBP))];
  if (kind.extension === 'apng') return [named(width, height, 'png', stripPng(bytes))];
  const widestWanted = animated ? ANIMATION_WIDTH : Math.max(...PHOTO_WIDTHS);
  const widestInWebp = Math.floor((WEBP_MAX_SIDE * width) / height);
  const widest = Math.max(1, Math.min(width, widestInWebp, widestWanted));
  const narrower = animated ? [] : PHOTO_WIDTHS.filter((size) => size * 1.2 < widest);
  const copies: NamedBytes[] = [];
  for (const size of [...narrower, widest]) copies.push(await write(open().resize({ width: size }).webp(WEBP)));
  return copies;
}

/** In all frames, from the header alone. None for a drawing, which is never rasterised, or for what cannot be read. */
export async function countPixels(bytes: Uint8Array): Promise<number> {
  const { isPicture, extension } = await identify(bytes, '');
  if (!isPicture || extension === 'svg') return 0;
  const { default: sharp } = await import('sharp');
  const header = sharp(bytes, { limitInputPixels: false }).metadata();
  return header.then(
    ({ width, height, pages = 1 }) => width * height * pages,
    () => 0,
  );
}

/** Upright copies of a picture with no metadata, narrowest first. */
export async function encodeRenditions(bytes: Uint8Array, use: ImageUse, limits: Limits): Promise<NamedBytes[]> {
  const kind = await identify(bytes, '');
  if (kind.extension === 'svg') {
    const { content, width, height } = (await import('./svg.ts')).cleanSvg(bytes);
    const { stripEmbeddedPictures } = await import('./svg-pictures.ts');
    return [named(width, height, 'svg', await stripEmbeddedPictures(content))];
  }
  if (!kind.isPicture) throw new MalformedError('it is in no known image format');
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  return oneImagePerCore(() => encodeRaster(sharp, bytes, kind, use, limits)).catch((error) => {
    throw new MalformedError(messageOf(error).split('\n')[0] ?? '');
  });
}
