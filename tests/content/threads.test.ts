import fs from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { snapshot, Workspace, writeFiles } from '../helpers/workspace.ts';

const TEXTS = [
  '## A heading\n\nWords with *stress*, a #tag and a [link](#a-heading).',
  '```js\nconst answer = () => 42;\n```',
  '<details><summary>Raw</summary><b>HTML</details>',
  'Good $$x^2$$ and bad $$\\nosuchcommand{x}$$',
  'שלום עולם\n\nand English',
  '>'.repeat(20_000),
];

async function variedBlog({ archive }) {
  const picture = async (width) =>
    archive.file(
      await sharp({ create: { width, height: 8, channels: 3, background: 'red' } })
        .png()
        .toBuffer(),
    );
  const [attached, named] = [await picture(10), await picture(20)];
  const attachments = [{ type: 'image/png', cid: attached }];
  const posts = [
    await archive.post('Attached', `![a](ipfs://${attached})`, { attachments }),
    await archive.post('Only named', `![b](ipfs://${named})`),
  ];
  for (let round = 0; round < 20; round++)
    for (const text of TEXTS) posts.push(await archive.post(`Post ${posts.length}`, text));
  return { posts };
}

test('the site, its problems and its warnings are the same with any number of threads', async () => {
  const source = new Workspace();
  const car = await source.car(await variedBlog(source));
  const buildWith = async (threads) => {
    const space = new Workspace();
    const { code, stdout } = await space.cli(['build', car, '--json'], { PINPRESS_THREADS: threads });
    const { site, problems, warnings } = JSON.parse(stdout);
    return { code, site, problems, warnings, files: snapshot(space.out) };
  };
  const alone = await buildWith('1');
  expect(alone.code).toBe(0);
  expect(alone.problems).toHaveLength(20);
  expect(alone.warnings).toHaveLength(20);
  expect(await buildWith('2')).toEqual(alone);
  expect(await buildWith('4')).toEqual(alone);
});

test('a worker that crashes fails the build, with a remedy that works', async () => {
  const space = new Workspace();
  const car = await space.car({ posts: await space.posts(3) });
  writeFiles(space.dir, {
    'crash.cjs': "if (!require('node:worker_threads').isMainThread) throw new Error('no room');",
  });
  const buildWith = (threads) =>
    space.cli(['build', car], { PINPRESS_THREADS: threads, NODE_OPTIONS: '--require ./crash.cjs' });
  const { code, stderr } = await buildWith('2');
  expect(code).toBe(1);
  expect(stderr).toMatch(/A thread that renders posts crashed: no room.*PINPRESS_THREADS=1/s);
  expect(fs.existsSync(space.out)).toBe(false);
  expect((await buildWith('1')).code).toBe(0);
});

test.each(['0', '1.5', 'many', '1000'])('PINPRESS_THREADS=%s is refused', async (threads) => {
  const space = new Workspace();
  const car = await space.car({ posts: await space.posts(1) });
  const { code, stderr } = await space.cli(['build', car], { PINPRESS_THREADS: threads });
  expect(code).toBe(2);
  expect(stderr).toContain('not a whole number from 1 to 64');
});
