import { words } from './edits.ts';

const HARMLESS = words(`TITLE ARTIST ALBUM ALBUMARTIST ALBUM_ARTIST COMPOSER PERFORMER GENRE DATE TRACKNUMBER TRACKTOTAL
  DISCNUMBER PART_NUMBER COPYRIGHT LICENSE LANGUAGE ENCODER DURATION ROTATE ALPHA_MODE STEREO_MODE HANDLER_NAME VENDOR_ID
  MAJOR_BRAND MINOR_VERSION COMPATIBLE_BRANDS WAVEFORMATEXTENSIBLE_CHANNEL_MASK`);

/** Whether a tag of Matroska, Ogg or FLAC names the work or guides its playback. */
export function isHarmlessTag(name: string): boolean {
  return HARMLESS.has(name.toUpperCase()) || /^(REPLAYGAIN_|R128_|CHAPTER\d)/i.test(name);
}

/** Blanks in place the other fields of a Vorbis comment block, and gives where the fields end. */
export function stripVorbisComments(block: Buffer): number {
  let at = 4 + block.readUInt32LE(0);
  const count = block.readUInt32LE(at);
  at += 4;
  for (let index = 0; index < count; index++) {
    const end = at + 4 + block.readUInt32LE(at);
    const field = block.subarray(at + 4, end);
    const [name = ''] = field.toString('latin1', 0, 64).split('=');
    if (field.length > 0 && !isHarmlessTag(name)) field.fill(' ').write('_=', 'latin1');
    at = end;
  }
  return at;
}
