import type { Stripper } from './edit-buffer.ts';

interface Family {
  /** Matches the first bytes, as Latin-1. */
  signature: RegExp;
  load(): Promise<Stripper>;
}

export const SIGNATURE_BYTES = 16;

const FAMILIES: Family[] = [
  { signature: /^\xff\xd8\xff/, load: async () => (await import('./jpeg.ts')).stripJpeg },
  { signature: /^\x89PNG/, load: async () => (await import('./png.ts')).stripPng },
  { signature: /^GIF8[79]a/, load: async () => (await import('./gif.ts')).stripGif },
  {
    // Old QuickTime files start with any box, and a text may start with "The free".
    signature: /^(.{4}ftyp|(?![ -~]{4}).{4}(moov|mdat|free|skip|wide|pnot|JXL ))/s,
    load: async () => (await import('./bmff/index.ts')).stripBmff,
  },
  { signature: /^.E\xdf\xa3/s, load: async () => (await import('./matroska.ts')).stripMatroska },
  {
    signature: /^((RIFF|RF64|BW64).{4}(WAVE|AVI |WEBP)|FORM.{4}AIF[FC])/s,
    load: async () => (await import('./riff.ts')).stripRiff,
  },
  { signature: /^OggS/, load: async () => (await import('./ogg.ts')).stripOgg },
  { signature: /^fLaC/, load: async () => (await import('./flac.ts')).stripFlac },
  { signature: /^(ID3|\xff[\xe2-\xfd])/, load: async () => (await import('./mpeg-audio.ts')).stripMpegAudio },
];

/** The family of formats that a file belongs to, if there is a stripper for it. */
export function familyOf(head: Uint8Array): Family | undefined {
  const start = String.fromCharCode(...head.subarray(0, SIGNATURE_BYTES));
  return FAMILIES.find(({ signature }) => signature.test(start));
}
