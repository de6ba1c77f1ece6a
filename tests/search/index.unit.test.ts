import { afterEach, expect, test, vi } from 'vitest';
import { SearchEngine } from '../../src/client/search/engine.ts';
import { Pagefind } from '../../src/lib/search/build/pagefind.ts';
import { repack } from '../../src/lib/search/build/repack.ts';
import { toIndexText } from '../../src/lib/search/shared/index-text.ts';

afterEach(() => vi.unstubAllGlobals());

async function* documentsOf(texts: string[]) {
  for (const [index, text] of texts.entries()) {
    const facts = Buffer.from(`${index}||`).toString('base64url');
    yield {
      url: `/${index}.${facts}`,
      html: `<html><body><i data-pagefind-filter="year:-"></i><p>${toIndexText(text)}</p></body></html>`,
    };
  }
}

/** Each list of texts is a segment, and a post's path is its place in its list. */
async function open(...segments: string[][]) {
  const pagefind = new Pagefind();
  const files = new Map([['segments.json', Buffer.from(JSON.stringify([...segments.keys()]))]]);
  for (const [name, texts] of segments.entries())
    for (const { path, content } of repack(await pagefind.index(documentsOf(texts))))
      files.set(`${name}/${path}`, Buffer.from(content));
  const fetched: string[] = [];
  vi.stubGlobal('fetch', async (path: string) => {
    fetched.push(path);
    return new Response(files.get(path), { status: files.has(path) ? 200 : 404 });
  });
  const engine = await SearchEngine.open('');
  const search = (query: string, tag = '') => engine.search({ query, tag, year: '', from: 0, count: 10 });
  const paths = async (query: string) => (await search(query)).hits.map(({ path }) => path);
  return { files, fetched, search, paths };
}

test('a word costs one chunk, and the start of a word is followed through all the chunks that have it', async () => {
  const wordsOf = (post: number) => Array.from({ length: 200 }, (_, word) => `item${1000 + post}x${word}`);
  const { files, fetched, search, paths } = await open(
    Array.from({ length: 90 }, (_, post) => wordsOf(post).join(' ')),
  );
  const chunksIn = (names: Iterable<string>) => [...names].filter((name) => name.endsWith('.pf_index')).length;
  expect(chunksIn(files.keys())).toBeGreaterThan(5);
  expect(await paths('item1041x177')).toEqual(['41']);
  expect([chunksIn(fetched), fetched.length]).toEqual([1, 4]);
  expect((await search('item')).total).toBe(90);
  for (let post = 0; post < 90; post++) expect(await paths(`item${1000 + post}x`)).toEqual([String(post)]);
});

test.each([2, 5, 6, 7, 9, 13, 31])('each of %i posts is shown with its own text', async (count) => {
  const { paths } = await open(Array.from({ length: count }, (_, post) => `post${post}x`));
  for (let post = 0; post < count; post++) expect(await paths(`post${post}x`)).toEqual([String(post)]);
});

test('a segment may have one post, or none with a word', async () => {
  const { search, paths } = await open(['', '…'], ['A heron']);
  expect(await paths('heron')).toEqual(['0']);
  expect((await search('heron', 'birds')).total).toBe(0);
});

test('a form of the word ranks above a longer word, and a short post above a long one', async () => {
  const { paths } = await open(['The parthenon', 'Two more parts', 'Two parts']);
  expect(await paths('part')).toEqual(['2', '1', '0']);
});

test('a Chinese word ranks by how often it stands whole', async () => {
  const { paths } = await open(['西湖，西西西，湖湖湖', '西湖，西湖，山山山山', '湖西']);
  expect(await paths('西湖')).toEqual(['1', '0']);
});

test('a damaged file fails the search, which would otherwise find less', async () => {
  const { files, search } = await open(['A heron', 'A stork']);
  for (const name of files.keys())
    if (name.endsWith('.pf_index')) files.set(name, Buffer.from('pagefind_dcd\x81', 'latin1'));
  await expect(search('heron')).rejects.toThrow('cut short');
});
