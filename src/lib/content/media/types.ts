import { keyOfText } from '../../ipfs/cid.ts';
import { fingerprint } from '../../support/hash.ts';
import { siteHref } from '../html.ts';

export interface Image {
  kind: 'image';
  /** The file that the renditions are made from. */
  cid: string;
  use: ImageUse;
  width: number;
  height: number;
  /** Narrowest first. */
  renditions: { path: string; width: number }[];
}

export type ImageUse = 'photo' | 'icon';

export interface PlainFile {
  kind: 'audio' | 'video' | 'file';
  cid: string;
  path: string;
  type: string;
  bytes: number;
  /** For the name that it is saved under, which may differ from that of `path`. */
  extension: string;
  /** Whether it is published without its metadata. */
  stripped: boolean;
}

/** An attachment as it is copied into the site. */
export type Media = Image | PlainFile;

/** The path in the site of a file's copies, without their width and extension. */
export const stemOf = (cid: string): string => `media/${fingerprint(keyOfText(cid)).slice(0, 20)}`;

/** Whether a path in the site is that of a rendition which the image library encoded. An SVG is never one. */
export const isRendition = (path: string): boolean => /^media\/[\da-f]{20}(-icon)?-\d+\.(webp|png|jpg)$/.test(path);

export function pathsOf(media: Media): string[] {
  return media.kind === 'image' ? media.renditions.map(({ path }) => path) : [media.path];
}

/** The largest copy. */
export function hrefOf(media: Media): string {
  return siteHref(pathsOf(media).at(-1) as string);
}

/** The attributes of an `img`. */
export interface Picture {
  src: string;
  srcset: string | undefined;
  width: number;
  height: number;
}

export function pictureOf(image: Image): Picture {
  const { renditions, width, height } = image;
  const responsive = image.use === 'photo' && renditions.length > 1;
  const srcset = responsive ? renditions.map((copy) => `${siteHref(copy.path)} ${copy.width}w`).join(', ') : undefined;
  return { src: hrefOf(image), srcset, width, height };
}

/** A file name from a caption, which is free text. */
export function downloadName(file: PlainFile, caption: string): string {
  const words = caption.replace(/[\\/:*?"<>|]+/g, ' ').replace(/^[\s.]+|[\s.]+$/g, '');
  const stem = [...words].slice(0, 80).join('') || file.cid.slice(-8);
  return stem.toLowerCase().endsWith(`.${file.extension}`) ? stem : `${stem}.${file.extension}`;
}
