// The files of one segment, as the build writes them and the reader's browser finds them.

export const LAYOUT_VERSION = 3;
export const ENTRY_FILE = 'pagefind-entry.json';
/** A result costs its whole group to download, and each group is a file. */
export const POSTS_PER_GROUP = 4;

/** All that every search needs of a segment, at a few bytes a post. */
export interface Entry {
  version: number;
  /** Starts the name of every other file, so that an entry from a browser's cache never meets files of a later build. */
  stamp: string;
  /** A sign for each page: about how many words it has. */
  lengths: string;
  /** A sign for each file of texts: how many pages it has, and which of its texts is whose. */
  groups: string;
  /** Where each chunk of the index starts, with spaces between. */
  chunks: string;
  filters: string[];
}

/** The first after the quotation mark, which JSON would escape. */
const FIRST_SIGN = 35;
/** Ranking needs no finer measure. */
const STEPS_PER_DOUBLING = 6;

const signOf = (number: number): string => String.fromCharCode(FIRST_SIGN + number);
const numberOf = (sign: string): number => sign.charCodeAt(0) - FIRST_SIGN;
export const signOfLength = (words: number): string => signOf(Math.round(Math.log2(words || 1) * STEPS_PER_DOUBLING));
export const lengthOf = (sign: string): number => 2 ** (numberOf(sign) / STEPS_PER_DOUBLING);

/** Every order of the numbers below `size`. */
function ordersOf(size: number): number[][] {
  if (size === 0) return [[]];
  return ordersOf(size - 1).flatMap((order) =>
    Array.from({ length: size }, (_, at) => [...order.slice(0, at), size - 1, ...order.slice(at)]),
  );
}

const ORDERS = Array.from({ length: POSTS_PER_GROUP }, (_, size) => ordersOf(size + 1)).flat();

export const orderOf = (sign: string): number[] => ORDERS[numberOf(sign)] ?? [];

export function signOfOrder(order: number[]): string {
  const number = ORDERS.findIndex((known) => known.length === order.length && known.every((n, at) => n === order[at]));
  if (number < 0) throw new Error(`Pagefind put more than ${POSTS_PER_GROUP} posts in one file.`);
  return signOf(number);
}

export const chunkPath = ({ stamp }: Entry, number: number): string => `index/${stamp}-${number}.pf_index`;
export const groupPath = ({ stamp }: Entry, number: number): string => `fragment/${stamp}-${number}.pf_fragment`;
export const filterPath = ({ stamp }: Entry, name: string): string => `filter/${stamp}-${name}.pf_filter`;
