import sharp from 'sharp';
import { expect, test } from 'vitest';
import { limitsSchema } from '../../src/lib/config/limits.ts';
import { mediaHtml } from '../../src/lib/content/media/markup.ts';
import { encodeRenditions } from '../../src/lib/content/media/renditions.ts';
import { parseSize } from '../../src/lib/content/media/written-size.ts';
import { render } from '../helpers/markdown.ts';

const RED = [200, 40, 40];
const encode = async (image) => encodeRenditions(await image.toBuffer(), 'photo', limitsSchema.parse({}));
const namesOf = async (image) => (await encode(image)).map(({ path }) => path);
const plain = (width, height, background = '#c82828') => sharp({ create: { width, height, channels: 3, background } });
const painted = (width, height, byteAt) =>
  sharp(Buffer.from(Uint8Array.from({ length: width * height * 3 }, (_, at) => byteAt(at))), {
    raw: { width, height, channels: 3 },
  });

test.each([
  ['Display P3', plain(16, 16).withIccProfile('p3').png(), RED],
  ['16-bit', plain(16, 16).toColourspace('rgb16').png(), RED],
  ['16-bit Display P3', plain(16, 16).toColourspace('rgb16').withIccProfile('p3').png(), RED],
  ['16-bit grey', plain(16, 16, '#808080').toColourspace('grey16').png(), [128, 128, 128]],
  ['CMYK', plain(16, 16, '#a06050').withIccProfile('cmyk').jpeg(), [160, 96, 80]],
])('%s keeps its colour', async (_name, image, colour) => {
  const [{ content }] = await encode(image);
  const pixels = await sharp(content).raw().toBuffer();
  for (const [channel, value] of colour.entries()) expect(Math.abs(pixels[channel] - value)).toBeLessThan(12);
  expect((await sharp(content).metadata()).hasProfile).toBe(false);
});

test('line art keeps every pixel', async () => {
  const lines = painted(700, 40, (at) => (at % 21 === 0 ? 255 : 20));
  const copies = await encode(lines.clone().png());
  expect(copies).toHaveLength(1);
  expect((await sharp(copies[0].content).raw().toBuffer()).equals(await lines.raw().toBuffer())).toBe(true);
});

test("an AVIF gets a photo's copies whatever it shows, since processors decode it differently", async () => {
  expect(await namesOf(plain(1200, 40).png())).toEqual(['1200x40.webp']);
  expect(await namesOf(plain(1200, 40).avif())).toEqual(['480x16.webp', '960x32.webp', '1200x40.webp']);
});

test('a photo saved as PNG gets narrower copies', async () => {
  const grain = painted(1200, 40, (at) => Math.imul(at, at * 2654435761) >>> 24);
  expect(await namesOf(grain.png())).toEqual(['480x16.webp', '960x32.webp', '1200x40.webp']);
});

test('a picture too tall for WebP keeps its width', async () => {
  expect(await namesOf(plain(60, 20_000).png())).toEqual(['60x20000.png']);
  expect(await namesOf(plain(60, 20_000).jpeg())).toEqual(['60x20000.jpg']);
});

test.each([
  ['<img src="URL" width=80>', 'width="80"'],
  ['<img src="URL" width="50%">', 'style="width:50%"'],
  ['<img src="URL" width="9" style="position:fixed; WIDTH: 10em !important">', 'width="160"'],
  ['<img src="URL" style="width:100%;max-width:400px">', 'width="400"'],
  ['<img src="URL" height="20">', 'style="max-height:20px"'],
  ['<img src="URL" style="width:url(x)">', 'alt="" loading'],
  ['![A weir|300x200](URL)', 'alt="A weir" width="300"'],
  ['| a |\n|-|\n| ![\\|300](URL) |', 'alt="" width="300"'],
])('%j gives %s', async (text, attributes) => {
  const html = await render(text.replace('URL', 'https://example.org/a.png'));
  expect(html).toContain(attributes);
  expect(html).not.toContain('fixed');
});

test('a picture in the site keeps its shape at a written width, and asks for a copy of that size', () => {
  const renditions = [480, 1000].map((width) => ({ path: `${width}.webp`, width }));
  const image = { kind: 'image', use: 'photo', width: 1000, height: 500, renditions };
  expect(mediaHtml(image, '', undefined, parseSize('width', '80'))).toContain('width="80" height="40" sizes="80px"');
});
