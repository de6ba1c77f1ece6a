// Reads the files that the Pagefind binary writes. Their format is private, so Pagefind's version is pinned, and
// tests/search/spellings.test.ts fails when it changes. The reader's browser runs this too.

import { gunzipSync } from 'fflate';

export interface Meta {
  /** In the order of their numbers. */
  pages: { hash: string; words: number; group: string }[];
  /** In the order of their words. */
  chunks: { from: string; hash: string }[];
  filters: { name: string; hash: string }[];
}

export interface Fragment {
  url: string;
  content: string;
  meta: { title?: string };
}

export interface Place {
  page: number;
  /** Counted in words, from the title's first. */
  at: number;
  /** 1 in running text, more in a title, and less as part of a compound. */
  weight: number;
  isInTitle: boolean;
}

export interface IndexedWord {
  text: string;
  places(): Place[];
}

type PackedMeta = [
  version: string,
  pages: [hash: string, words: number, group?: string][],
  chunks: [from: string, to: string, hash: string][],
  filters: [name: string, hash: string][],
];
type PackedPage = [pageStep: number, inText: number[], inTitle: number[]];
type PackedWord = [text: string, pages: PackedPage[], accented: [form: string, pages: PackedPage[]][]];
type PackedFilter = [name: string, values: [value: string, pages: number[]][]];

const SIGNATURE = 'pagefind_dcd';
const CBOR = { positive: 0, negative: 1, text: 3, array: 4, firstLongSize: 24 };
const WEIGHT_OF_TEXT = 24;
const FIRST_WEIGHT = 25;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const isSigned = (bytes: Uint8Array): boolean => utf8.decode(bytes.subarray(0, SIGNATURE.length)) === SIGNATURE;

function unwrap(file: Uint8Array): Uint8Array {
  // Some servers take gzip for an encoding, which the browser then undoes.
  const bytes = isSigned(file) ? file : gunzipSync(file);
  if (!isSigned(bytes)) throw new Error('This is not a file of the search index.');
  return bytes.subarray(SIGNATURE.length);
}

/** Pagefind writes only whole numbers, text and arrays. A library for all of CBOR would double the reader's script. */
function readCbor(bytes: Uint8Array): unknown {
  let offset = 0;
  const nextByte = (): number => {
    if (offset >= bytes.length) throw new Error('A file of the search index is cut short.');
    return bytes[offset++] as number;
  };
  const nextValue = (): unknown => {
    const head = nextByte();
    const type = head >> 5;
    let size = head & 31;
    if (size >= CBOR.firstLongSize) {
      const length = 2 ** (size - CBOR.firstLongSize);
      size = 0;
      for (let done = 0; done < length; done++) size = size * 256 + nextByte();
    }
    if (type === CBOR.positive) return size;
    if (type === CBOR.negative) return -1 - size;
    if (type === CBOR.array) return Array.from({ length: size }, nextValue);
    if (type !== CBOR.text) throw new Error(`The search index holds CBOR of type ${type}.`);
    offset += size;
    return utf8.decode(bytes.subarray(offset - size, offset));
  };
  return nextValue();
}

/** Each number is a step from the last place. A negative one sets the weight, and starts again from the first word. */
function unpackSteps(steps: number[]): { at: number; weight: number }[] {
  const places: { at: number; weight: number }[] = [];
  let at = 0;
  let weight = FIRST_WEIGHT;
  for (const step of steps) {
    if (step < 0) {
      weight = -1 - step;
      at = 0;
    } else {
      at += step;
      places.push({ at, weight: weight / WEIGHT_OF_TEXT });
    }
  }
  return places;
}

function unpackPages(pages: PackedPage[]): Place[] {
  let page = 0;
  return pages.flatMap(([pageStep, inText, inTitle]) => {
    page += pageStep;
    const titlePlaces = unpackSteps(inTitle).map(({ at }) => at);
    return unpackSteps(inText).map(({ at, weight }) => ({ page, at, weight, isInTitle: titlePlaces.includes(at) }));
  });
}

export function readMeta(file: Uint8Array): Meta {
  const [, pages, chunks, filters] = readCbor(unwrap(file)) as PackedMeta;
  return {
    pages: pages.map(([hash, words, group]) => ({ hash, words, group: group || hash })),
    chunks: chunks.map(([from, , hash]) => ({ from, hash })),
    filters: filters.map(([name, hash]) => ({ name, hash })),
  };
}

export function readChunk(file: Uint8Array): IndexedWord[] {
  const [words] = readCbor(unwrap(file)) as [PackedWord[]];
  return words.map(([text, plain, accented]) => ({
    text,
    places: () => [plain, ...accented.map(([, pages]) => pages)].flatMap(unpackPages),
  }));
}

/** The pages that have each value. */
export function readFilter(file: Uint8Array): Map<string, number[]> {
  const [, values] = readCbor(unwrap(file)) as PackedFilter;
  return new Map(values);
}

/** The texts of a group of pages, in the order of their hashes. A page that is alone in its index has no group. */
export function readFragments(file: Uint8Array): Fragment[] {
  const group = JSON.parse(utf8.decode(unwrap(file)));
  if ('content' in group) return [group];
  return Object.keys(group)
    .sort()
    .map((hash) => group[hash]);
}

/** A word in lower case as Pagefind keeps it: with no marks but those that voice kana. */
export function withoutAccents(word: string): string {
  const bare = word.normalize('NFD').replace(/(?![\u3099\u309a])\p{M}/gu, '');
  return /[\u3099\u309a]/.test(bare) ? bare.normalize('NFC') : bare;
}
