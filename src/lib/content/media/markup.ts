import { escapeHtml, openTag } from '../html.ts';
import { downloadName, hrefOf, type Media, pictureOf } from './types.ts';
import { sizeAttributes, type WrittenSize } from './written-size.ts';

const COLUMN_SIZES = '(min-width: 44rem) 42rem, 100vw';
const COLUMN_PIXELS = 672;

export function downloadTag(media: Media, caption: string): string {
  return openTag('a', {
    href: hrefOf(media),
    download: media.kind === 'file' ? downloadName(media, caption) : undefined,
  });
}

/** Media in its place in a text or a feed. */
export function mediaHtml(media: Media, caption: string, title?: string, size?: WrittenSize): string {
  if (media.kind === 'image') {
    const picture = pictureOf(media);
    const sized = sizeAttributes(size, media);
    const isNarrow = Number(sized.width) < COLUMN_PIXELS;
    return openTag('img', {
      class: 'u-photo',
      ...picture,
      ...sized,
      sizes: picture.srcset && (isNarrow ? `${sized.width}px` : COLUMN_SIZES),
      alt: caption,
      title,
      loading: 'lazy',
    });
  }
  if (media.kind === 'file')
    return `${downloadTag(media, caption)}${escapeHtml(caption || downloadName(media, ''))}</a>`;
  return `${openTag(media.kind, { src: hrefOf(media), controls: '', preload: 'metadata', 'aria-label': caption || undefined })}</${media.kind}>`;
}
