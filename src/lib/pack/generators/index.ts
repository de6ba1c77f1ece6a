import type { Listing } from '../source/files.ts';
import { astro } from './astro/index.ts';
import { eleventy } from './eleventy/index.ts';
import type { Generator } from './generator.ts';
import { hexo } from './hexo/index.ts';
import { hugo } from './hugo/index.ts';
import { jekyll } from './jekyll/index.ts';
import { obsidian } from './obsidian.ts';
import { pelican, pelicanContent } from './pelican/index.ts';
import { plain } from './plain.ts';
import { quartz } from './quartz.ts';
import { zola } from './zola.ts';

/** The first that is detected counts, so one whose signs are also another's comes before that one. */
export const GENERATORS: Generator[] = [
  quartz, // Its third version is also a Hugo site.
  astro,
  eleventy,
  pelican,
  hexo, // Its settings file has the name of Jekyll's.
  jekyll,
  zola, // Its settings file may have the name of Hugo's.
  hugo,
  pelicanContent,
  obsidian,
];

/** The editor that a folder is written in. */
export function detectEditor(listing: Listing): Generator {
  return GENERATORS.find((generator) => generator.isEditor && generator.detect(listing)) ?? plain;
}

/** A folder's site generator and its editor, as one. Where both have a rule, the site generator's counts. */
export function detectGenerator(listing: Listing): Generator {
  const editor = detectEditor(listing);
  const siteGenerator = GENERATORS.find((generator) => !generator.isEditor && generator.detect(listing));
  return { ...editor, ...siteGenerator };
}
