import fs from 'node:fs';
import path from 'node:path';
import { CID } from 'multiformats/cid';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { ArchiveWriter } from '../../src/lib/archive/writer.ts';
import { writeCar } from '../../src/lib/ipfs/car-writer.ts';
import { importFile } from '../../src/lib/ipfs/unixfs-write.ts';
import { picture } from '../helpers/rig.ts';
import { BIN, start, Workspace, writeFiles } from '../helpers/workspace.ts';

async function withAttachment(bytes, type, options = {}) {
  const space = new Workspace();
  const cid = await space.archive.file(bytes);
  const post = await space.archive.post('Post', '', { attachments: [{ type, cid, name: 'A caption' }] });
  const report = await space.build({ posts: [post] }, options);
  return {
    report,
    cid,
    html: space.page(post),
    media: space.files(/^media\//).map((file) => path.join(space.out, file)),
  };
}

test('a photo is upright, responsive and free of metadata', async () => {
  const exif = { IFD0: { Copyright: 'SECRET-OWNER' }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } };
  const { html, media } = await withAttachment(
    await picture(2000, 1200).withExif(exif).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
    'image/jpeg',
  );
  expect(html).toMatch(
    /<img [^>]*srcset="[^"]+ 480w, [^"]+ 960w, [^"]+ 1200w"[^>]* width="1200" height="2000" alt="A caption"[^>]*u-photo/,
  );
  expect(media).toHaveLength(3);
  for (const file of media) {
    expect((await sharp(file).metadata()).exif).toBeUndefined();
    expect(fs.readFileSync(file).includes('SECRET-OWNER')).toBe(false);
  }
});

test('what an SVG loses is reported', async () => {
  const { report, cid, media } = await withAttachment(Buffer.from('<svg><script/></svg>'), 'image/svg+xml');
  expect(report.warnings).toContainEqual(expect.stringContaining(`${cid} is shown without <script>`));
  expect(media).toHaveLength(1);
});

test('an animation keeps its frames', async () => {
  const frames = await Promise.all(['#f00', '#0f0', '#00f'].map((colour) => picture(40, 30, colour).png().toBuffer()));
  const { html, media } = await withAttachment(
    await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer(),
    'image/gif',
  );
  expect((await sharp(media[0]).metadata()).pages).toBe(3);
  expect(html).toContain('width="40" height="30"');
});

test.each([
  ['cannot be decoded', Buffer.from('\xff\xd8\xff\xe0 not really', 'latin1'), {}, /cannot be decoded/],
  ['has too many pixels', await picture(200, 200).png().toBuffer(), { imagePixels: 1000 }, /limits.imagePixels/],
  ['has too many bytes', await picture(200, 200).png().toBuffer(), { imageBytes: 100 }, /limits.imageBytes/],
])('an image that %s is reported and offered as a download', async (_name, bytes, limits, message) => {
  const { report, cid, html, media } = await withAttachment(bytes, 'image/jpeg', { limits });
  expect(report.problems).toMatchObject([{ cid, kind: 'malformed', message: expect.stringMatching(message) }]);
  expect(html).toContain('download="A caption.');
  expect(fs.readFileSync(media[0])).toEqual(bytes);
});

test('an attachment past its limit is refused, and the post stays', async () => {
  const { report, html, media } = await withAttachment(Buffer.alloc(5000), 'application/zip', {
    limits: { attachmentBytes: 1000 },
  });
  expect(report.problems[0].message).toContain('limits.attachmentBytes');
  expect(html).toContain('could not be included');
  expect(media).toEqual([]);
});

test.each([
  ['audio/mpeg', /<audio [^>]*src="[^"]+\.mp3"/],
  ['video/mp4', /<video [^>]*src="[^"]+\.mp4"/],
  ['application/pdf', /\.pdf" download="A caption\.pdf"/],
])('%s is published as itself', async (type, markup) => {
  expect((await withAttachment(Buffer.from('some bytes'), type)).html).toMatch(markup);
});

test("a manifest's largest copy stands in for a lost original, and an ipfs:// image is copied in", async () => {
  const space = new Workspace();
  const jpeg = async (side) => space.archive.file(await picture(side, side).jpeg().toBuffer());
  const [raw, large, small, inline] = [await jpeg(500), await jpeg(300), await jpeg(100), await jpeg(77)];
  const manifest = await space.archive.json({
    raw,
    thumbnails: [
      { x: 100, y: 100, cid: small },
      { x: 300, y: 300, cid: large },
    ],
  });
  const post = await space.archive.post('Post', `![inline](ipfs://${inline})`, {
    attachments: [{ type: 'image/jpeg', cid: manifest }],
  });
  space.archive.lose(raw);
  expect(await space.build({ posts: [post] })).toMatchObject({
    problems: [],
    warnings: [expect.stringContaining('smaller, cropped copy')],
  });
  expect(space.page(post)).toMatch(/width="77".*width="300"/s);
  expect(space.deadLinks()).toEqual([]);
});

test('a 1 GB attachment passes through build and publish in constant memory', async () => {
  const space = new Workspace();
  const blocks = new Map();
  const writer = new ArchiveWriter((block) => void blocks.set(block.cid.toString(), block));
  async function* gigabyte() {
    for (let chunk = 0; chunk < 1024; chunk++) yield Buffer.alloc(2 ** 20, chunk % 3);
  }
  const cid = await writer.file(gigabyte());
  const post = await writer.json({ title: 'Film', attachments: [{ type: 'video/mp4', cid }] });
  const root = await writer.root({ profile: {}, posts: await writer.list('posts', [{ type: 'ARTICLE', cid: post }]) });
  await writeCar(space.path('big.car'), [CID.parse(root)], blocks.values());
  writeFiles(space.dir, {
    'peak.cjs': "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))",
  });

  const { code, stderr } = await start(
    process.execPath,
    ['-r', './peak.cjs', BIN, 'publish', 'big.car', '--car', 'site.car', ...space.flags],
    { cwd: space.dir },
  ).done;
  expect(code).toBe(0);
  expect(Number(/peak (\d+)/.exec(stderr)[1])).toBeLessThan(400_000);
  expect((await importFile(fs.createReadStream(path.join(space.out, space.files(/^media\//)[0])))).cid).toBe(cid);
  fs.rmSync(space.out, { recursive: true });
});
