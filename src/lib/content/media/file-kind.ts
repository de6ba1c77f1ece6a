import type { PlainFile } from './types.ts';

/** `<svg` or its doctype, after nothing but declarations and comments. */
const OPENS_AS_SVG = /^[^<\w]*(<[?!][^<]*)*<(!doctype\s+)?svg[\s>]/i;
export const SNIFF_BYTES = 4100;

const IMAGES = ['jpg', 'png', 'apng', 'gif', 'webp', 'avif', 'tif', 'heic', 'bmp', 'jxl'];

/** Types that no browser treats as a page, by extension. The first extension of a type is its usual one. */
const INERT: Record<string, string> = {
  mp3: 'audio/mpeg',
  m4a: 'audio/mp4',
  aac: 'audio/aac',
  ogg: 'audio/ogg',
  opus: 'audio/opus',
  wav: 'audio/wav',
  flac: 'audio/flac',
  weba: 'audio/webm',
  mp4: 'video/mp4',
  webm: 'video/webm',
  ogv: 'video/ogg',
  mov: 'video/quicktime',
  pdf: 'application/pdf',
  zip: 'application/zip',
  json: 'application/json',
  txt: 'text/plain',
  md: 'text/markdown',
  csv: 'text/csv',
  ics: 'text/calendar',
};

const ACTIVE: Record<string, string> = {
  html: 'text/html',
  xhtml: 'application/xhtml+xml',
  svg: 'image/svg+xml',
  xml: 'application/xml',
  gpx: 'application/gpx+xml',
  js: 'text/javascript',
  css: 'text/css',
};

const PICTURES: Record<string, string> = {
  jpg: 'image/jpeg',
  png: 'image/png',
  gif: 'image/gif',
  webp: 'image/webp',
  avif: 'image/avif',
};
const TYPES = { ...INERT, ...ACTIVE, ...PICTURES };
const ALIASES: Record<string, string> = {
  'audio/mp3': 'mp3',
  'audio/x-wav': 'wav',
  'audio/x-m4a': 'm4a',
  'text/xml': 'xml',
};

/**
 * A gateway sniffs any file whose extension it does not know, and would serve markup as a page on the site's origin.
 * `.bin` and `.txt` are unknown to some. `.wasm` is built into all of them, and browsers only download it.
 */
export const NEVER_A_PAGE = 'wasm';

/** The key is a stranger's text, and may be `constructor`. */
const lookUp = (table: Record<string, string>, key: string): string | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

export function typeOfExtension(extension: string): string {
  return (
    lookUp(TYPES, extension === 'jpeg' ? 'jpg' : extension) ??
    (extension === 'tiff' || IMAGES.includes(extension) ? `image/${extension}` : 'application/octet-stream')
  );
}

export interface FileKind extends Pick<PlainFile, 'kind' | 'type' | 'extension'> {
  /** The extension under which it is safe to publish. */
  servedAs: string;
  isPicture: boolean;
  /** Whether its bytes told its type. */
  isSniffed: boolean;
}

/** What a file is, by its first bytes where they tell and by its stated type where they do not. */
export async function identify(start: Uint8Array, statedType: string): Promise<FileKind> {
  const head = start.subarray(0, SNIFF_BYTES);
  const { fileTypeFromBuffer } = await import('file-type/core');
  const sniffed = await fileTypeFromBuffer(head).catch(() => undefined);
  const stated = statedType.replace(/\s*;.*/, '');
  const statedExtension =
    lookUp(ALIASES, stated) ?? Object.keys(TYPES).find((extension) => TYPES[extension] === stated);
  const text = Buffer.from(head).toString('latin1').replaceAll('\0', '');

  if (sniffed && sniffed.ext !== 'xml') {
    const playable = /^(audio|video)\//.exec(sniffed.mime)?.[1] as 'audio' | 'video' | undefined;
    // WebM and MP4 hold sound or pictures alike, and only the author says which.
    const kind = playable && stated.startsWith('audio') ? 'audio' : (playable ?? 'file');
    const type = sniffed.mime.replace(/;.*/, '').replace(/^video/, kind);
    const extension = sniffed.ext.toLowerCase();
    // A server goes by our extension or finds the same magic number, so it cannot take this for a page.
    const known = extension in INERT || extension in PICTURES || !/<(svg|html|script|\?xml)/i.test(text);
    return {
      kind,
      type,
      extension,
      servedAs: known ? extension : NEVER_A_PAGE,
      isPicture: IMAGES.includes(extension),
      isSniffed: true,
    };
  }

  const isSvg = OPENS_AS_SVG.test(text) && !/^[^<]*<!doctype html/i.test(text);
  const extension = isSvg ? 'svg' : (statedExtension ?? sniffed?.ext ?? 'bin');
  const playable = /^(audio|video)(\/|$)/.exec(stated)?.[1] as 'audio' | 'video' | undefined;
  const isMarkup = /<[a-z!?]/i.test(text) && !(playable && extension in INERT);
  return {
    kind: playable ?? 'file',
    type: lookUp(TYPES, extension) ?? 'application/octet-stream',
    extension,
    servedAs: isMarkup || extension in ACTIVE ? NEVER_A_PAGE : extension,
    isPicture: isSvg || stated.startsWith('image'),
    isSniffed: false,
  };
}
