import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { importTree } from '../../src/lib/ipfs/unixfs-tree.ts';
import { importFile } from '../../src/lib/ipfs/unixfs-write.ts';
import { nameOf, outputStore, SiteTree } from '../../src/lib/render/output/site-tree.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import { tempDir } from '../helpers/workspace.ts';

const LINKS = await Promise.all(['', 'one', 'two'.repeat(99)].map((text) => importFile(Buffer.from(text))));
/** So long that about 130 of them make a folder sharded. */
const longName = (n) => `${n}`.padEnd(2000, '-');

/** A tree that is saved and opened again for every update, beside a plain map of its files. */
class Site {
  cache = new Cache(tempDir());
  files = new Map();

  update(dropped, added, link = LINKS[0]) {
    const store = outputStore(this.cache, 'site');
    const tree = new SiteTree(store);
    const files = added.map((path) => ({ path, entry: { name: nameOf(path), link, stamp: '1:1' } }));
    const result = tree.update(dropped, files);
    store.save();
    for (const path of dropped) this.files.delete(path);
    for (const path of added) this.files.set(path, link);
    return { tree, ...result };
  }

  expectAsImported({ tree, root }) {
    const imported = importTree(this.files);
    expect(root).toEqual(imported.root);
    expect(tree.links()).toEqual(this.files);
    expect(tree.nodes(root)).toEqual(imported.nodes);
  }
}

test('after any updates, the tree is the one that its files give', () => {
  const path = fc.array(fc.constantFrom('a', 'b', '__proto__'), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(fc.tuple(path, fc.nat(2), fc.boolean()), { maxLength: 12 }), (steps) => {
      const site = new Site();
      for (const [names, content, isAdded] of steps) {
        const file = names.join('/');
        const isInTheWay = (other) => `${other}/`.startsWith(`${file}/`) || file.startsWith(`${other}/`);
        const dropped = [...site.files.keys()].filter(isInTheWay);
        site.expectAsImported(site.update(dropped, isAdded ? [file] : [], LINKS[content]));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each(['', 'posts/'])('the folder "%s" becomes sharded, is edited, and becomes plain again', (folder) => {
  const site = new Site();
  const range = (from, to) => Array.from({ length: to - from }, (_, n) => `${folder}${longName(from + n)}/index.html`);
  site.expectAsImported(site.update([], range(0, 125)));
  for (let n = 125; n < 131; n++) site.expectAsImported(site.update([], range(n, n + 1)));
  site.expectAsImported(site.update(range(0, 9), [...range(5, 9), ...range(131, 300)], LINKS[2]));
  expect([...importTree(site.files).nodes.keys()].some((name) => name.startsWith('/'))).toBe(true);
  site.expectAsImported(site.update(range(5, 170), []));
  for (let n = 170; n < 175; n++) site.expectAsImported(site.update(range(n, n + 1), []));
  expect([...importTree(site.files).nodes.keys()].some((name) => name.startsWith('/'))).toBe(false);
});

test('one more file in a sharded folder reads and writes a few parts of the cache', () => {
  const site = new Site();
  const pageOf = (n) => `posts/${longName(n)}/index.html`;
  const pages = Array.from({ length: 400 }, (_, n) => pageOf(n));
  site.update([], pages);
  const [reads, writes] = ['readJson', 'writeJson'].map((method) => vi.spyOn(site.cache, method));
  site.update([], [pageOf(400)]);
  // Four parts, and the store's index.
  expect(reads.mock.calls.length).toBeLessThanOrEqual(5);
  expect(writes.mock.calls.length).toBeLessThanOrEqual(5);
});

test.each([
  [['a/b'], ['a/b']],
  [[], ['a/b', 'a/b']],
  [['a/b'], ['a']],
  [['a'], ['a/b']],
  [[], ['a', 'a/b']],
])('beside %j, the files %j are refused', (first, second) => {
  const site = new Site();
  site.update([], first);
  expect(() => site.update([], second)).toThrow(/would replace a file of the site/);
});
