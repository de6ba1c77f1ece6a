// Reads the segments as one index, downloading only what is asked for. Pagefind's own browser code is not used: it
// weighs 107 KB, needs the hash of every post, and ranks each segment on its own scale.

import {
  chunkPath,
  ENTRY_FILE,
  type Entry,
  filterPath,
  groupPath,
  LAYOUT_VERSION,
  lengthOf,
  orderOf,
} from '../../lib/search/shared/layout.ts';
import {
  type Fragment,
  type IndexedWord,
  readChunk,
  readFilter,
  readFragments,
} from '../../lib/search/shared/pagefind-format.ts';

export interface Post {
  /** About how many words it has. */
  length: number;
  text(): Promise<Fragment>;
}

export interface WordInSegment {
  word: IndexedWord;
  /** By the page numbers that the word's places have. */
  posts: Post[];
}

async function download(url: string, init?: RequestInit): Promise<Response> {
  const reply = await fetch(url, init);
  if (!reply.ok) throw new Error(`${reply.status} fetching ${url}`);
  return reply;
}

/** Downloads and reads each file once. */
function loader<T>(folder: string, read: (file: Uint8Array) => T): (path: string) => Promise<T> {
  const loaded = new Map<string, Promise<T>>();
  const load = async (path: string): Promise<T> =>
    read(new Uint8Array(await (await download(folder + path)).arrayBuffer()));
  return (path) => {
    if (!loaded.has(path)) loaded.set(path, load(path));
    return loaded.get(path) as Promise<T>;
  };
}

/** Pagefind sorts by code point, and JavaScript by UTF-16, which puts surrogates before the last of the other units. */
const sortKey = (word: string): string => word.replace(/[\ue000-\uffff]/g, '\ud7ff$&');

class Segment {
  readonly posts: Post[] = [];
  readonly #entry: Entry;
  readonly #chunkStarts: string[];
  readonly #loadChunk: (path: string) => Promise<IndexedWord[]>;
  readonly #loadFilter: (path: string) => Promise<Map<string, number[]>>;

  constructor(folder: string, entry: Entry) {
    if (entry.version !== LAYOUT_VERSION) throw new Error(`${folder} was made by another version of pinpress.`);
    this.#entry = entry;
    this.#chunkStarts = entry.lengths ? entry.chunks.split(' ').map(sortKey) : [];
    this.#loadChunk = loader(folder, readChunk);
    this.#loadFilter = loader(folder, readFilter);
    const loadGroup = loader(folder, readFragments);
    for (const [group, sign] of [...entry.groups].entries())
      for (const inFile of orderOf(sign))
        this.posts.push({
          length: lengthOf(entry.lengths.charAt(this.posts.length)),
          text: async () => (await loadGroup(groupPath(entry, group)))[inFile] as Fragment,
        });
  }

  async wordsFrom(prefix: string, mostChunks: number): Promise<WordInSegment[]> {
    const key = sortKey(prefix);
    const numbers = this.#chunkStarts.flatMap((start, number, starts) => {
      const next = starts[number + 1];
      const holdsPrefix = start <= key && (next === undefined || key < next);
      return holdsPrefix || start.startsWith(key) ? number : [];
    });
    const loading = numbers.slice(0, mostChunks).map((number) => this.#loadChunk(chunkPath(this.#entry, number)));
    const words = (await Promise.all(loading)).flat();
    return words.filter(({ text }) => text.startsWith(prefix)).map((word) => ({ word, posts: this.posts }));
  }

  async postsWith(filter: string, value: string): Promise<Post[]> {
    if (!this.#entry.filters.includes(filter)) return [];
    const values = await this.#loadFilter(filterPath(this.#entry, filter));
    return values.get(value)?.map((page) => this.posts[page] as Post) ?? [];
  }
}

export class Index {
  /** Newest first, as far as segments tell. */
  readonly posts: Post[];
  readonly averageLength: number;
  readonly #segments: Segment[];

  private constructor(segments: Segment[]) {
    this.#segments = segments;
    this.posts = segments.flatMap(({ posts }) => posts);
    this.averageLength = this.posts.reduce((sum, { length }) => sum + length, 0) / this.posts.length;
  }

  /** `base` is the URL of the index's folder. */
  static async open(base: string): Promise<Index> {
    const names: string[] = await (await download(`${base}segments.json`, { cache: 'no-cache' })).json();
    const loadEntry = async (name: string): Promise<Entry> => (await download(`${base}${name}/${ENTRY_FILE}`)).json();
    const entries = await Promise.all(names.map(loadEntry));
    return new Index(entries.map((entry, at) => new Segment(`${base}${names[at]}/`, entry)));
  }

  /** The words that start with `prefix`, as far as `mostChunks` of each segment hold them. */
  async wordsFrom(prefix: string, mostChunks: number): Promise<WordInSegment[]> {
    return (await Promise.all(this.#segments.map((segment) => segment.wordsFrom(prefix, mostChunks)))).flat();
  }

  async postsWith(filter: string, value: string): Promise<Set<Post>> {
    return new Set((await Promise.all(this.#segments.map((segment) => segment.postsWith(filter, value)))).flat());
  }
}
