import { isYes } from '../../front-matter/parse.ts';
import type { Generator, Listing } from '../generator.ts';
import { hugo } from '../hugo/index.ts';
import { openZola } from '../zola.ts';

function hasZolaFiles({ top, paths, read }: Listing): boolean {
  const settings = paths.includes('config.toml') ? read('config.toml') : '';
  if (top.includes('zola.toml')) return true;
  // Each generator has its own spelling of the site's address.
  return !/^baseurl\s*=/im.test(settings) && (top.includes('templates') || /^base_url\s*=/m.test(settings));
}

/** Zola, which is laid out as Hugo is. A section that is a draft makes drafts of its posts. */
export const zola: Generator = {
  ...hugo,
  name: 'Zola',
  detect: (listing) => hasZolaFiles(listing) && hugo.detect(listing),
  open: openZola,
  isDraftSection: (fields, listing) => isYes(fields, 'draft') && hasZolaFiles(listing),
};
