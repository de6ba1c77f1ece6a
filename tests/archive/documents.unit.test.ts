import { expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { readArticle } from '../../src/lib/archive/article.ts';
import { readRoot } from '../../src/lib/archive/root.ts';
import { toTime } from '../../src/lib/archive/schemas.ts';
import { readerOver } from '../helpers/rig.ts';

const archive = new MemoryArchive();
const TEXT = JSON.stringify({ title: 'Café 茶', content: 'a\nb' });

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['unmarked UTF-16', Buffer.from(TEXT, 'utf16le')],
  ['Windows line ends', Buffer.from(TEXT.replace('\\n', '\\r\\n'))],
])('an article with %s reads as the clean one', async (_name, bytes) => {
  expect(await readArticle(readerOver(archive), await archive.file(bytes))).toMatchObject({
    title: 'Café 茶',
    content: 'a\nb',
  });
});

test.each([
  [1_600_000_000.25, 1_600_000_000_250],
  [1_600_000_000_250, 1_600_000_000_250],
  ['1600000000', 1_600_000_000_000],
  ['2020-09-13T14:26:40+02:00', 1_600_000_000_000],
  ['2021-02-30', undefined],
  [1e30, undefined],
  [0, undefined],
  [null, undefined],
])('the date %j is %j', (written, time) => {
  expect(toTime(written)).toBe(time);
});

test('a root of another major version is refused by name, and an article is not taken for a root', async () => {
  await expect(readRoot(readerOver(archive), await archive.json({ version: '2.0', profile: {} }))).rejects.toThrow(
    /version "2.0"/,
  );
  await expect(readRoot(readerOver(archive), await archive.post('A post'))).rejects.toThrow(/not the root/);
  expect(
    await readRoot(readerOver(archive), await archive.json({ version: 1.7, profile: {}, posts: '', later: 1 })),
  ).toMatchObject({ posts: undefined });
});
