import { MalformedError } from '../../../support/errors.ts';
import type { EditBuffer } from './edit-buffer.ts';
import { stripFlacBlock } from './flac.ts';
import { stripVorbisComments } from './tags.ts';

const CAPTURE = Buffer.from('OggS');
const HEADER_BYTES = 27;
const FULL_SEGMENT = 255;
const BEGINS_STREAM = 2;
const MAX_STREAMS = 1000;
const MAX_HELD_BYTES = 32 * 2 ** 20;

interface Codec {
  signature: string;
  /** Strips in place the second packet, which holds the comments. */
  strip(packet: Buffer): unknown;
}

const commentsAfter = (prefix: number, { framing = 0 } = {}): Codec['strip'] => {
  return (packet) => packet.subarray(prefix + stripVorbisComments(packet.subarray(prefix)) + framing).fill(0);
};
const CODECS: Codec[] = [
  { signature: 'OpusHead', strip: commentsAfter(8) },
  { signature: '\x01vorbis', strip: commentsAfter(7, { framing: 1 }) },
  { signature: '\x80theora', strip: commentsAfter(7) },
  { signature: 'Speex   ', strip: commentsAfter(0) },
  { signature: '\x7fFLAC', strip: stripFlacBlock },
  { signature: 'fishead', strip: () => {} },
];

/** A stream whose comments have not ended yet. `parts` are views into `pages`. */
interface Stream {
  codec: Codec;
  pages: { start: number; bytes: Buffer }[];
  parts: Buffer[];
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

function updateChecksum(page: Buffer): void {
  page.writeInt32LE(0, 22);
  const checksum = page.reduce((crc, byte) => (crc << 8) ^ (CRC_TABLE[(crc >>> 24) ^ byte] as number), 0);
  page.writeInt32LE(checksum, 22);
}

async function stripComments(file: EditBuffer, { codec, pages, parts }: Stream): Promise<void> {
  const packet = Buffer.concat(parts);
  await codec.strip(packet);
  let copied = 0;
  for (const part of parts) copied += packet.copy(part, 0, copied);
  for (const { start, bytes } of pages) {
    updateChecksum(bytes);
    file.overwrite(start, start + bytes.length, bytes);
  }
}

const total = (lengths: Buffer): number => lengths.reduce((sum, length) => sum + length, 0);

/** Ogg with Opus, Vorbis, Theora, Speex or FLAC, chained or not. */
export async function stripOgg(file: EditBuffer): Promise<void> {
  const awaitingComments = new Map<number, Stream>();
  let heldBytes = 0;
  let start = 0;
  while (start < file.size) {
    const header = await file.read(start, HEADER_BYTES + FULL_SEGMENT);
    if (header.length < HEADER_BYTES || !header.subarray(0, 4).equals(CAPTURE)) break;
    const serial = header.readUInt32LE(14);
    const segments = header.subarray(HEADER_BYTES, HEADER_BYTES + header.readUInt8(26));
    const bodyStart = HEADER_BYTES + segments.length;
    const page = await file.read(start, bodyStart + total(segments));
    const stream = awaitingComments.get(serial);
    if (header.readUInt8(5) & BEGINS_STREAM || start === 0) {
      const label = page.toString('latin1', bodyStart, bodyStart + 8);
      const codec = CODECS.find(({ signature }) => label.startsWith(signature));
      if (!codec || stream || awaitingComments.size >= MAX_STREAMS)
        throw new MalformedError('it holds a stream of an unknown kind');
      awaitingComments.set(serial, { codec, pages: [], parts: [] });
    } else if (stream) {
      heldBytes += page.length + FULL_SEGMENT;
      if (heldBytes > MAX_HELD_BYTES) throw new MalformedError('its metadata is too large');
      const bytes = Buffer.from(page);
      const last = segments.findIndex((length) => length < FULL_SEGMENT);
      const partLength = total(last < 0 ? segments : segments.subarray(0, last + 1));
      stream.pages.push({ start, bytes });
      stream.parts.push(bytes.subarray(bodyStart, bodyStart + partLength));
      if (last >= 0) {
        await stripComments(file, stream);
        awaitingComments.delete(serial);
      }
    }
    start += page.length;
  }
  if (awaitingComments.size > 0) throw new MalformedError('it ends within its headers');
  await file.blankTrailer(start, CAPTURE);
}
