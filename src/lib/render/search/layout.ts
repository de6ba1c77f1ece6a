// The files of one segment, as the build writes them and the reader's browser finds them.

export const LAYOUT_VERSION = 2;
export const ENTRY_FILE = 'pagefind-entry.json';

/** All that every search needs of a segment, at little over two bytes a post. */
export interface Entry {
  version: number;
  /** Starts the name of every other file, so that an entry from a browser's cache never meets files of a later build. */
  stamp: string;
  /** A sign for each page: about how many words it has. */
  lengths: string;
  /** A word for each file of texts, with a sign for each of its pages: which of the file's texts is that page's. */
  groups: string;
  /** Where each chunk of the index starts, with spaces between. */
  chunks: string;
  filters: string[];
}

/** The first after the quotation mark, which JSON would escape. */
const FIRST_SIGN = 35;
/** Ranking needs no finer measure. */
const STEPS_PER_DOUBLING = 6;

export const signOf = (number: number): string => String.fromCharCode(FIRST_SIGN + number);
export const numberOf = (sign: string): number => sign.charCodeAt(0) - FIRST_SIGN;
export const signOfLength = (words: number): string => signOf(Math.round(Math.log2(words || 1) * STEPS_PER_DOUBLING));
export const lengthOf = (sign: string): number => 2 ** (numberOf(sign) / STEPS_PER_DOUBLING);

export const chunkPath = ({ stamp }: Entry, number: number): string => `index/${stamp}-${number}.pf_index`;
export const groupPath = ({ stamp }: Entry, number: number): string => `fragment/${stamp}-${number}.pf_fragment`;
export const filterPath = ({ stamp }: Entry, name: string): string => `filter/${stamp}-${name}.pf_filter`;
