import { type Fields, fieldsOf, textIn } from '../../front-matter.ts';
import type { Listing } from '../generator.ts';
import { tidyUrls } from '../shared/colon-permalinks.ts';

const FEED_FILE = /^((blog|feeds?)\/)?(feed|atom|rss|index)(\.\w+)?\.xml$|^feed\.(atom|rss)$/;

/** The templates of a site's own feeds, by their paths from the source folder. */
export function feedTemplates({ paths }: Listing, source: string): string[] {
  const files = paths.filter((file) => file.startsWith(source)).map((file) => file.slice(source.length));
  return files.filter((file) => FEED_FILE.test(file));
}

export function feedUrls(listing: Listing, config: Fields, source: string): string[] {
  // Most themes bring jekyll-feed with them, so the settings need not name it.
  return tidyUrls([...feedTemplates(listing, source), textIn(fieldsOf(config.get('feed')), 'path') ?? 'feed.xml']);
}
