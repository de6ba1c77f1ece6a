import path from 'node:path';
import type { MarkValue } from '../src/lib/archive/writer.ts';
import { readConfigFile } from '../src/lib/config/config-file.ts';
import { PACKAGE_DIR } from '../src/lib/config/installation.ts';
import { parseSettings } from '../src/lib/config/parse-settings.ts';
import { packFolder } from '../src/lib/pack/index.ts';
import { MemoryArchive } from './rig/memory-archive.ts';

export const SAMPLE_DIR: string = path.join(PACKAGE_DIR, 'examples', 'sample-blog');

/** Small, so that a dozen posts show the folds and shards of a large archive. */
const FOLD_SIZE = 4;
const SHARD_SIZE = 2;

/** Packs the sample blog as `pinpress pack` does, and adds the likes, comments and follows that Markdown cannot say. */
export async function writeSample(car: string): Promise<void> {
  const writer = new MemoryArchive();
  const settings = parseSettings(readConfigFile(undefined, SAMPLE_DIR));
  const { posts, fields } = await packFolder(
    SAMPLE_DIR,
    writer,
    settings,
    {},
    { endsFold: (_entry, length) => length === FOLD_SIZE },
  );

  const article = (title: string, content: string, day: string): Promise<string> =>
    writer.post(title, content, { created_at: Date.parse(day) / 1000 });
  const comment = async (content: string, day: string): Promise<MarkValue> => ({
    comments: [{ type: 'ARTICLE', cid: await article('', content, day) }],
  });
  const own = (slug: string): string => posts.find((post) => post.slug === slug)?.entry.cid as string;
  const marks: [string, MarkValue][] = [
    [
      own('how-long-will-the-walk-take'),
      await comment('Tried the rule again on Sunday: **eleven minutes** out over four hours.', '2025-03-10'),
    ],
    [own('a-plain-loaf'), await comment('In winter, double the yeast.', '2025-02-16')],
    [
      await article(
        'A sample post by someone else',
        'Rye needs less kneading than you think, and more waiting.',
        '2025-01-12',
      ),
      { like: true, ...(await comment('The waiting is the recipe.', '2025-01-13')) },
    ],
    [await article('', '这是另一条示例：今天的晚霞很好看。', '2024-10-02'), { like: true }],
  ];
  const idols = await writer.list('idols', [
    { type: 'USER', id: 'sample-user-1', nickname: 'Sample baker' },
    { type: 'USER', id: 'sample-user-2', nickname: '示例用户' },
  ]);
  const root = await writer.root({ ...fields, idols, marks: await writer.marks(marks, SHARD_SIZE) });
  await writer.save(car, root);
}
