import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { pack } from '../../src/index.ts';
import { identify, typeOfExtension } from '../../src/lib/content/media/file-kind.ts';
import { join, sample, strip } from '../helpers/recordings.ts';
import { useChromium } from '../helpers/rig.ts';
import { tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const newPage = useChromium();

async function siteWith(bytes, type) {
  const space = new Workspace();
  const cid = await space.archive.file(bytes);
  const post = await space.archive.post('Post', '', { attachments: [{ type, cid }] });
  return async (options = {}) => {
    const { problems } = await space.build({ posts: [post] }, options);
    return { problems, media: space.files(/^media\//).map((file) => fs.readFileSync(path.join(space.out, file))) };
  };
}

test('publishOriginals decides, in a rebuild too, whether a clip keeps its position', async () => {
  const clip = sample('keys.mp4');
  const build = await siteWith(clip, 'application/octet-stream');
  expect(await build({ publishOriginals: true })).toEqual({ problems: [], media: [clip] });
  expect(await build()).toEqual({ problems: [], media: [await strip(clip)] });
  expect(await build({ publishOriginals: true })).toEqual({ problems: [], media: [clip] });
});

test.each(['image/jpeg', 'text/plain'])(
  'a cut-off photo stated as %s is offered without its position',
  async (type) => {
    const photo = sample('photo.jpg').subarray(0, -150);
    const { problems, media } = await (await siteWith(photo, type))();
    expect(problems).toMatchObject([{ message: expect.stringContaining('without its metadata') }]);
    expect(media).toEqual([await strip(photo)]);
  },
);

test.each([
  ['a TIFF past a limit', sample('photo.tif'), 'image/tiff'],
  ['a format with no stripper', join('FLV\x01', 'SECRET'), 'application/octet-stream'],
  ['a recording with no index', sample('clean.mp4').subarray(0, 500), 'video/mp4'],
  ['an unknown format with EXIF in it', join('????', sample('photo.tif')), 'image/x-unknown'],
])('%s is left out, and the remedy that is named works', async (_name, bytes, type) => {
  const build = await siteWith(bytes, type);
  const limits = { imagePixels: 10 };
  expect(await build({ limits })).toMatchObject({
    problems: [{ message: expect.stringContaining('publishOriginals') }],
    media: [],
  });
  expect((await build({ limits, publishOriginals: true })).media).toEqual([bytes]);
});

test('a photo inside an SVG loses its position', async () => {
  const svg = (photo) =>
    `<svg xmlns="http://www.w3.org/2000/svg"><image href="data:image/jpeg;base64,${photo.toString('base64')}"></image></svg>`;
  const photo = sample('photo.jpg');
  const { media } = await (await siteWith(Buffer.from(svg(photo)), 'image/svg+xml'))();
  expect(media.map(String)).toEqual([svg(await strip(photo))]);
});

test.each(['constructor', '__proto__', 'toString', 'valueOf'])('the type %s is only an unknown type', async (type) => {
  expect(await identify(Buffer.from('words'), type)).toMatchObject({
    extension: 'bin',
    type: 'application/octet-stream',
  });
  expect(typeOfExtension(type)).toBe('application/octet-stream');
});

test('pack warns of each recording with a position, and of no other file', async () => {
  const space = new Workspace();
  const names = ['photo.webp', 'phone.3gp', 'tags.webm', 'other.flv', 'clean.mp4', 'clean.wav'];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, sample(name)])),
    'notes.txt': 'GPSLatitude',
    'empty.mp4': '',
  };
  const links = Object.keys(files).map((file) => `[A file](${file})`);
  const source = writeFiles(space.path('blog'), { ...files, '2024-01-01-post.md': links.join('\n\n') });
  const { warnings } = await pack({ ...space.folders, source, dryRun: true });
  expect(warnings.map((warning) => warning.split(':')[0])).toEqual(names.slice(0, 4));
  expect(warnings[0]).toMatch(/archive keeps.*publishOriginals/);
});

test
  .skipIf(!tools.chromium)
  .each([
    ['index-last.mp4', 16],
    ['keys.mp4', 32],
    ['fragments.mp4', 32],
    ['pcm.mov', 32],
    ['tags.webm', 32],
    ['live.webm', 32],
    ['checksums.mkv', 32],
    ...['cover.m4a', 'cover.mp3', 'cover.flac', 'comments.ogg', 'comments.opus', 'comments.wav', 'ape.aac'].map(
      (name) => [name, 0],
    ),
  ])('stripped, %s plays to its end in Chromium, %i pixels wide', async (name, width) => {
  const page = await newPage();
  const play = async (bytes) => {
    const video = document.createElement('video');
    video.muted = true;
    video.src = URL.createObjectURL(new Blob([Uint8Array.from(bytes)]));
    return new Promise((resolve) => {
      video.onended = () => resolve(video.videoWidth);
      video.onerror = () => resolve(video.error.message);
      video.play().catch((error) => resolve(error.message));
    });
  };
  await page.mouse.click(1, 1);
  expect(await page.evaluate(play, [...(await strip(sample(name)))])).toBe(width);
});

test.skipIf(!tools.chromium)('what MediaRecorder writes stays whole, and tags after its open cluster go', async () => {
  const page = await newPage();
  const recorded = await page.evaluate(async () => {
    const canvas = document.createElement('canvas');
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm;codecs=vp8' });
    const parts = [];
    setInterval(() => canvas.getContext('2d').fillRect(0, 0, 9, 9), 20);
    recorder.start(100);
    await new Promise((resolve) => {
      recorder.ondataavailable = ({ data }) => data.size > 0 && parts.push(data) === 4 && recorder.stop();
      recorder.onstop = resolve;
    });
    return [...new Uint8Array(await new Blob(parts).arrayBuffer())];
  });
  const clip = Buffer.from(recorded);
  const openCluster = Buffer.from('1f43b67501ffffffffffffff', 'hex');
  expect(clip.includes(openCluster)).toBe(true);
  const tags = join(
    '\x12\x54\xc3\x67\x9a',
    '\x73\x73\x97',
    '\x67\xc8\x94',
    '\x45\xa3\x88LOCATION',
    '\x44\x87\x86SECRET',
  );
  const after = await strip(join(clip, tags));
  expect(after.subarray(0, clip.length)).toEqual(clip);
  expect(after.includes('SECRET')).toBe(false);
});
