/** Each is too long to occur in compressed data by chance. */
const WRITTEN_POSITION = new RegExp(
  [
    /[+-]\d\d\.\d{3,12}[+-]\d{3}\.\d{3}/, // ISO 6709
    /GPSLatitude|GpsLatitude|GPSCoordinates/, // XMP
    /quicktime\.location\.ISO6709/,
    /\$G[NP](RMC|GGA),\d{6}/, // NMEA, from dashboard cameras
    /freeGPS /,
  ]
    .map(({ source }) => source)
    .join('|'),
);
/** These say something only where they stand in metadata. */
const FIELD_NAME = /\xa9xyz|loci|camm|GPS[59 (]|location|latitude/i;

const patterns = (...hex: string[]): Buffer[] => hex.map((digits) => Buffer.from(digits, 'hex'));
/** EXIF tags with their type and count, in either byte order. With no fix, a phone writes the pointer alone. */
const GPS_POINTERS = patterns('8825000400000001', '2588040001000000');
const LATITUDES = patterns('0002000500000003', '0200050003000000', '0002000a00000003', '02000a0003000000');
const OVERLAP_BYTES = 64;
const SLICE_BYTES = 65_536;

/** Looks for signs of a position in a stream of bytes, whatever their format. */
export class PositionSearch {
  readonly #fieldNames: boolean;
  #tail: Buffer = Buffer.alloc(0);
  #hasGpsPointer = false;

  constructor({ fieldNames = false } = {}) {
    this.#fieldNames = fieldNames;
  }

  finds(chunk: Uint8Array): boolean {
    // Small strings are collected young, which keeps the peak of memory low.
    for (let at = 0; at < chunk.length; at += SLICE_BYTES)
      if (this.#findsIn(Buffer.concat([this.#tail, chunk.subarray(at, at + SLICE_BYTES)]))) return true;
    return false;
  }

  #findsIn(bytes: Buffer): boolean {
    this.#tail = bytes.subarray(-OVERLAP_BYTES);
    this.#hasGpsPointer ||= GPS_POINTERS.some((pointer) => bytes.includes(pointer));
    if (this.#hasGpsPointer && LATITUDES.some((tag) => bytes.includes(tag))) return true;
    const text = bytes.toString('latin1');
    return WRITTEN_POSITION.test(text) || (this.#fieldNames && FIELD_NAME.test(text));
  }
}
