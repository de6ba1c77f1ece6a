import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { holdsPosition, stripped } from '../../src/lib/content/media/strip/index.ts';
import { MalformedError } from '../../src/lib/support/errors.ts';
import { box, CLEAN, join, SAMPLES, STRIPPABLE, sample, sourceOf, strip } from '../helpers/recordings.ts';

const SECRET = /SECRET|12\.3456|loci|\xa9xyz/;
const text = (bytes) => bytes.toString('latin1');
const hex = (digits) => Buffer.from(digits, 'hex');

test.each(STRIPPABLE)('%s loses its position and keeps its size, however it is chunked', async (name) => {
  const before = sample(name);
  const after = await strip(before);
  expect(text(before)).toMatch(SECRET);
  expect(text(after)).not.toMatch(SECRET);
  expect(after.length).toBe(before.length);
  expect(await strip(before, 7)).toEqual(after);
  expect(await strip(after)).toEqual(after);
  expect(before).toEqual(sample(name));
  expect(await holdsPosition(sourceOf(before))).toBe(name !== 'info.avi' && name !== 'comments.wav');
  expect(await holdsPosition(sourceOf(after))).toBe(false);
});

test.each(CLEAN)('%s stays byte for byte', async (name) => {
  expect(await strip(sample(name))).toEqual(sample(name));
});

test.each([
  'clean.mp4',
  'fragments.mp4',
  'clean.webm',
  'live.webm',
  'clean.mp3',
  'clean.ogg',
  'clean.wav',
  'photo.jpg',
  'photo.png',
  'photo.gif',
  'photo.webp',
  'photo.avif',
])('what is appended to %s goes', async (name) => {
  const after = await strip(join(sample(name), '\0\0\0\0SECRET, and more of it'));
  expect(text(after)).not.toMatch(SECRET);
  expect(after.subarray(0, sample(name).length)).toEqual(await strip(sample(name)));
});

test.each(['jpg', 'png', 'gif', 'webp', 'avif'])('a stripped .%s has the same pixels', async (type) => {
  const pixels = (bytes) => sharp(bytes).raw().toBuffer();
  expect(await pixels(await strip(sample(`photo.${type}`)))).toEqual(await pixels(sample(`photo.${type}`)));
});

test('a JPEG stays upright, and may be cut anywhere', async () => {
  const photo = sample('photo.jpg');
  expect((await sharp(await strip(photo)).metadata()).orientation).toBe(6);
  for (let length = 3; length < photo.length; length += 41)
    expect(text(await strip(photo.subarray(0, length)))).not.toMatch(/SECRET|GPS/);
});

test.each(['cover.mp3', 'cover.m4a', 'cover.flac'])('%s keeps its title and its cover', async (name) => {
  const after = await strip(sample(name));
  expect(after.includes('Weir')).toBe(true);
  expect(after.includes(await strip(sample('photo.jpg')))).toBe(true);
});

test('a Matroska checksum goes with what it covered, and no other does', async () => {
  const checksums = (bytes) => text(bytes).split('\xbf\x84').length - 1;
  const before = sample('checksums.mkv');
  // Of Tracks, Attachments, Tags and the cluster with the subtitle.
  expect(checksums(before) - checksums(await strip(before))).toBe(4);
});

describe('in the ISO base media format', () => {
  const ftyp = box('ftyp', 'isom', 0);
  const track = (id, handler, offset, size, ...more) =>
    box(
      'trak',
      box('tkhd', 0, 0, 0, id),
      box(
        'mdia',
        box('hdlr', 0, 0, handler),
        box('minf', box('stbl', box('stsc', 0, 1, 1, 1, 1), box('stsz', 0, 0, 1, size), box('co64', 0, 1, 0, offset))),
      ),
      ...more,
    );
  const data = join(1, 'mdat', 0, 16 + 18, 'SECRET', 'FRAMES', 'SECRET');
  const video = (...more) => track(1, 'vide', ftyp.length + 22, 6, ...more);
  const clip = (...inMovie) => join(ftyp, data, box('moov', ...inMovie));

  test.each([
    ['data that no track names', clip(video())],
    ['a timed track', clip(video(), track(2, 'meta', ftyp.length + 16, 6))],
    ['the user data of a track', clip(video(box('udta', box('\xa9xyz', 'SECRET'))))],
    ['user data that is not boxes', clip(video(), box('udta', 'SECRET, with no size'))],
    ['a vendor box', clip(video(box('uuid', 0, 0, 0, 0, 'SECRET')), box('smta', 'SECRET'))],
    ['old data in free space', join(clip(video(), box('free', 'SECRET')), box('skip', 'SECRET'))],
    ['a box with a 64-bit size', join(clip(video()), 1, 'uuid', 0, 22, 'SECRET')],
    ['a second index', join(clip(video()), box('moov', box('mvhd', 'SECRET')))],
  ])('%s goes, and the frames stay', async (_name, bytes) => {
    const after = await strip(bytes);
    expect(text(after)).not.toMatch(SECRET);
    expect(after.indexOf('FRAMES')).toBe(bytes.indexOf('FRAMES'));
  });

  test.each([
    ['no index', join(ftyp, data), /index is missing/],
    ['a compressed index', clip(box('cmov', 'SECRET')), /no track/],
    ['the brand of a raw photo', join(box('ftyp', 'crx ', 0), data, box('moov', video())), /raw photo/],
    [
      'a position inside its frames',
      join(ftyp, box('mdat', '+12.3456+065.4321/'), box('moov', track(1, 'vide', 24, 18))),
      /holds a position/,
    ],
  ])('a file with %s is refused', async (_name, bytes, message) => {
    await expect(strip(bytes, 5)).rejects.toThrow(message);
  });

  test('a few bytes cannot ask for endless work', async () => {
    // Each item has 65,535 extents of no width, in another file.
    const items = Array.from({ length: 200 }, () => hex('00010001ffff'));
    const meta = box('meta', 0, box('hdlr', 0, 0, 'pict'), box('iinf', 0, '\0\0'), box('iloc', 0, 200, ...items));
    await expect(strip(join(ftyp, meta))).rejects.toThrow('too many parts');
  });
});

test.each([
  ['live.webm', (file) => file.indexOf(hex('1f43b675'))],
  ['keys.mp4', (file) => file.indexOf('mdat') - 4],
  ['fragments.mp4', (file) => file.lastIndexOf('moof', file.lastIndexOf('moof') - 1) - 4],
  ['info.avi', (file) => file.indexOf('movi') + 4],
])('damage in the middle of %s is refused, and not taken for a trailer', async (name, where) => {
  const damaged = sample(name);
  damaged.writeUInt32BE(2, where(damaged));
  await expect(strip(damaged)).rejects.toThrow('damaged');
});

test('a changed Ogg page has the checksum of its new content', async () => {
  const after = await strip(sample('comments.opus'));
  const start = after.indexOf('OggS', 1);
  const page = after.subarray(start, after.indexOf('OggS', start + 1));
  const stated = page.readInt32LE(22);
  let crc = 0;
  for (const byte of page.fill(0, 22, 26)) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  expect(stated).toBe(crc);
});

test('a mangled file is stripped to its own size, or is malformed', async () => {
  const files = SAMPLES.map(sample);
  const patch = fc.record({
    at: fc.nat(),
    bytes: fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.constantFrom(hex('00000000'), hex('00000001'), hex('ffffffff')),
    ),
  });
  const mangled = fc.record({
    index: fc.nat(files.length - 1),
    patches: fc.array(patch, { maxLength: 8 }),
    cut: fc.option(fc.nat(), { freq: 2 }),
  });
  await fc.assert(
    fc.asyncProperty(mangled, async ({ index, patches, cut }) => {
      const file = Buffer.from(files[index]);
      for (const { at, bytes } of patches) Buffer.from(bytes).copy(file, at % file.length);
      const bytes = cut === null ? file : file.subarray(0, cut % file.length);
      let size = 0;
      try {
        for await (const chunk of stripped(sourceOf(bytes))) size += chunk.length;
      } catch (error) {
        if (error instanceof MalformedError) return;
        throw error;
      }
      expect(size).toBe(bytes.length);
    }),
    { seed: 20_210_304, numRuns: 5000 },
  );
});
