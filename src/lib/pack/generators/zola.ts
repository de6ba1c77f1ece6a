import { isYes } from '../front-matter.ts';
import type { Generator, Listing } from './generator.ts';
import { hugo } from './hugo.ts';

const hasZolaFiles = ({ top }: Listing): boolean => top.includes('templates') || top.includes('zola.toml');

/** Zola, which is laid out as Hugo is. A section that is a draft makes drafts of its posts. */
export const zola: Generator = {
  ...hugo,
  name: 'Zola',
  detect: (listing) => hasZolaFiles(listing) && hugo.detect(listing),
  isDraftSection: (fields, listing) => hasZolaFiles(listing) && isYes(fields, 'draft'),
};
