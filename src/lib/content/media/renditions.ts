import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Metadata, Sharp } from 'sharp';
import { type Limits, pastLimit } from '../../config/limits.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import { MalformedError, messageOf } from '../../support/errors.ts';
import { type FileKind, identify } from './file-kind.ts';
import { PHOTO_WEBP, stillCopies, WEBP_MAX_SIDE } from './still.ts';
import type { ImageUse } from './types.ts';

const ANIMATION_WIDTH = 960;
const PNG_SIGNATURE_BYTES = 8;
/** The chunks that draw a PNG. All others are metadata. */
const DRAWING_CHUNKS = [
  'IHDR',
  'PLTE',
  'tRNS',
  'gAMA',
  'cHRM',
  'sRGB',
  'iCCP',
  'cICP',
  'acTL',
  'fcTL',
  'IDAT',
  'fdAT',
  'IEND',
];

/** The name of an extra entry after an SVG's copy, which says in words what was taken out of it. */
export const REMOVED = 'removed';
const MAX_REMOVALS_NAMED = 12;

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
  return named(info.width, info.pageHeight ?? info.height, info.format.replace('jpeg', 'jpg'), data);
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

/** sharp brings 8-bit pictures to sRGB by itself. It leaves 16-bit colour in P3, and ignores a 16-bit grey profile. */
function inSrgb(image: Sharp, { space, hasProfile }: Metadata): Sharp {
  if (hasProfile && space === 'rgb16') return image.withIccProfile('srgb', { attach: false });
  return hasProfile && space === 'grey16' ? image.pipelineColourspace('b-w') : image;
}

async function encodeSvg(bytes: Uint8Array): Promise<NamedBytes[]> {
  const { content, width, height, removed } = (await import('./svg/clean.ts')).cleanSvg(bytes);
  const { stripEmbeddedPictures } = await import('./svg/pictures.ts');
  const copy = named(width, height, 'svg', await stripEmbeddedPictures(content));
  if (removed.length === 0) return [copy];
  const unnamed = removed.length - MAX_REMOVALS_NAMED;
  const list = removed.slice(0, MAX_REMOVALS_NAMED).join(', ') + (unnamed > 0 ? ` and ${unnamed} more` : '');
  return [copy, { path: REMOVED, content: Buffer.from(list) }];
}

async function encodeRaster(
  sharp: typeof import('sharp'),
  bytes: Uint8Array,
  kind: FileKind,
  use: ImageUse,
  limits: Pick<Limits, 'imagePixels'>,
): Promise<NamedBytes[]> {
  const metadata = await sharp(bytes, { limitInputPixels: false }).metadata();
  const { autoOrient, format, pages = 1 } = metadata;
  const animated = use === 'photo' && pages > 1 && (format === 'gif' || format === 'webp');
  const { width, height } = autoOrient;
  if (width * height * (animated ? pages : 1) > limits.imagePixels)
    throw new Error(pastLimit('it has too many pixels', 'imagePixels', limits));
  const open = (): Sharp =>
    inSrgb(
      sharp(bytes, { animated, autoOrient: !animated, failOn: 'error', limitInputPixels: limits.imagePixels }),
      metadata,
    );

  if (use === 'icon')
    return [await write(open().resize(64, 64).png()), await write(open().resize(192, 192).webp(PHOTO_WEBP))];
  if (kind.extension === 'apng') return [named(width, height, 'png', stripPng(bytes))];
  if (animated) {
    const widest = Math.min(width, Math.floor((WEBP_MAX_SIDE * width) / height), ANIMATION_WIDTH);
    return [
      await write(
        open()
          .resize({ width: Math.max(1, widest) })
          .webp(PHOTO_WEBP),
      ),
    ];
  }
  const copies: NamedBytes[] = [];
  for (const copy of await stillCopies(sharp, open(), metadata)) copies.push(await write(copy));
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
export async function encodeRenditions(
  bytes: Uint8Array,
  use: ImageUse,
  limits: Pick<Limits, 'imagePixels'>,
): Promise<NamedBytes[]> {
  const kind = await identify(bytes, '');
  if (kind.extension === 'svg') return encodeSvg(bytes);
  if (!kind.isPicture) throw new MalformedError('it is in no known image format');
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  return oneImagePerCore(() => encodeRaster(sharp, bytes, kind, use, limits)).catch((error) => {
    throw new MalformedError(messageOf(error).split('\n')[0] ?? '');
  });
}
