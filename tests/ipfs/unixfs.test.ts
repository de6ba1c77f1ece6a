import { expect, test } from 'vitest';
import { Workspace } from '../helpers/workspace.ts';

test('a block past the limit is refused by name', async () => {
  const space = new Workspace();
  const posts = [await space.archive.post('Long', 'x '.repeat(3000))];
  await expect(space.build({ posts }, { limits: { blockBytes: 1000 } })).rejects.toMatchObject({
    problems: [{ cid: posts[0], message: expect.stringContaining('limits.blockBytes') }],
  });
});
