import fc from 'fast-check';
import { CID } from 'multiformats/cid';
import { expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { readIdols, readPosts } from '../../src/lib/archive/lists.ts';
import { readMarks } from '../../src/lib/archive/marks.ts';
import { toRef } from '../../src/lib/archive/schemas.ts';
import { makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { readerOver } from '../helpers/rig.ts';

const cidOf = (number) => makeBlock(RAW, Buffer.from(String(number))).cid.toString();
const entry = (number) => ({ type: 'ARTICLE', cid: cidOf(number) });
const numbers = fc.uniqueArray(fc.nat(), { maxLength: 150, size: 'max' });
const SEEDED = { seed: 1, numRuns: 100 };
const cidsIn = async (reader, list) => (await readPosts(reader, toRef(list))).map(({ cid }) => cid);

test('a list folded at any threshold reads back whole and in order', () =>
  fc.assert(
    fc.asyncProperty(numbers, fc.integer({ min: 1, max: 160 }), async (items, threshold) => {
      const archive = new MemoryArchive();
      const endsFold = (_entry, length) => length === threshold;
      const reader = readerOver(archive);
      expect(await cidsIn(reader, await archive.list('posts', items.map(entry), endsFold))).toEqual(items.map(cidOf));
      const idols = await archive.list(
        'idols',
        items.map((id) => ({ type: 'USER', id })),
        endsFold,
      );
      expect((await readIdols(reader, toRef(idols))).map(({ id }) => id)).toEqual(items.map(String));
      expect(reader.findings.problems).toEqual([]);
    }),
    SEEDED,
  ));

test('folds nested in any shape and wrapper read as the flat list, each CID at its first place', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.array(fc.oneof({ maxDepth: 5 }, fc.nat(60), tie('tree')), { maxLength: 6 }),
  }));
  const wrappers = [(items) => items, (posts) => ({ posts }), (items) => ({ items })];
  return fc.assert(
    fc.asyncProperty(tree, async (shape) => {
      const archive = new MemoryArchive();
      const write = async (list) =>
        archive.json(
          wrappers[list.length % 3](
            await Promise.all(
              list.map(async (item) => (Array.isArray(item) ? { type: '_IDX', cid: await write(item) } : entry(item))),
            ),
          ),
        );
      const reader = readerOver(archive);
      expect(await cidsIn(reader, await write(shape))).toEqual([...new Set(shape.flat(9))].map(cidOf));
      expect(reader.asked).toEqual([...new Set(reader.asked)]);
    }),
    SEEDED,
  );
});

test('a map sharded at any threshold reads back whole', () =>
  fc.assert(
    fc.asyncProperty(numbers, fc.integer({ min: 1, max: 160 }), async (items, threshold) => {
      const archive = new MemoryArchive();
      const marks = items.map((item) => [
        cidOf(item),
        { like: item % 2 === 0, comments: [entry(-item - 1), entry(`${item}b`)] },
      ]);
      const read = await readMarks(readerOver(archive), toRef(await archive.marks(marks, threshold)));
      const plain = [...read.values()].map(({ cid, like, comments }) => [
        cid,
        { like, comments: comments.map(({ type, cid }) => ({ type, cid })) },
      ]);
      expect(Object.fromEntries(plain)).toEqual(Object.fromEntries(marks));
    }),
    SEEDED,
  ));

test('two spellings of one CID are one mark, and an unlike is none', async () => {
  const archive = new MemoryArchive();
  const v0 = CID.createV0(CID.parse(cidOf(1)).multihash).toString();
  const map = await archive.json({
    marks: { [v0]: { like: true }, [cidOf(1)]: { comments: [entry(2)] }, [cidOf(3)]: { like: false } },
  });
  expect([...(await readMarks(readerOver(archive), toRef(map))).values()]).toMatchObject([
    { like: true, comments: [{ cid: cidOf(2) }] },
  ]);
});

async function chain(archive, length, copies = 1) {
  let list = await archive.json([]);
  for (let number = 0; number < length; number++)
    list = await archive.json([entry(number), ...Array(copies).fill({ type: '_IDX', cid: list })]);
  return list;
}

test('a chain of 5,000 folds is read, even where each names the next twice', async () => {
  const archive = new MemoryArchive();
  expect(await cidsIn(readerOver(archive), await chain(archive, 5000, 2))).toHaveLength(5000);
});

test.each(['foldDepth', 'items'])('past limits.%s the rest is refused and reported', async (limit) => {
  const archive = new MemoryArchive();
  const reader = readerOver(archive, { [limit]: 10 });
  expect((await cidsIn(reader, await chain(archive, 50))).length).toBeLessThan(12);
  expect(reader.findings.problems).toMatchObject([
    { kind: 'malformed', message: expect.stringContaining(`limits.${limit}`) },
  ]);
});

test('past limits.shardDepth a shard is refused and reported', async () => {
  const archive = new MemoryArchive();
  const reader = readerOver(archive, { shardDepth: 1 });
  await readMarks(
    reader,
    toRef(
      await archive.marks(
        [1, 2, 3].map((item) => [cidOf(item), { like: true }]),
        1,
      ),
    ),
  );
  expect(reader.findings.problems[0].message).toContain('limits.shardDepth');
});
