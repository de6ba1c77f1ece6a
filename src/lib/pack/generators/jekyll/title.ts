import { fieldsOrNone, splitFrontMatter, textIn } from '../../front-matter/parse.ts';
import type { Listing } from '../generator.ts';
import { feedTemplates } from './feeds.ts';

/** A title with a template or an entity in it is not plain text. */
const PLAIN_TITLE = /^[^{<&]+$/;
const GENERIC_TITLE = /^(home|index|blog|posts|welcome)$/i;

/** The name of a blog whose settings have none: it is then written into its feed or its home page. */
export function titleInTemplates(listing: Listing, source: string): string | undefined {
  const ofFeeds = feedTemplates(listing, source).map((file) =>
    /<title\b[^>]*>([\s\S]*?)<\/title>/.exec(listing.read(source + file))?.[1]?.trim(),
  );
  const ofHomePages = ['index.html', 'index.md']
    .filter((file) => listing.paths.includes(source + file))
    .map((file) => fieldsOrNone(() => splitFrontMatter(listing.read(source + file)).fields))
    .map((fields) => textIn(fields, 'title'));
  return [...ofFeeds, ...ofHomePages].find((title) => title && PLAIN_TITLE.test(title) && !GENERIC_TITLE.test(title));
}
