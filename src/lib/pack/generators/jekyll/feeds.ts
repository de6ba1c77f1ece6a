import { isObject } from '../../../archive/schemas.ts';
import { type Fields, fieldsOf, textIn } from '../../front-matter/parse.ts';
import type { Listing } from '../generator.ts';
import { tidyUrls } from '../shared/colon-permalinks.ts';
import { valuesIn } from '../shared/jekyll-like.ts';

const FEED_FILE = /^((blog|feeds?)\/)?(feed|atom|rss|index)(\.\w+)?\.xml$|^feed\.(atom|rss)$/;

/** The templates of a site's own feeds, by their paths from the source folder. */
export function feedTemplates({ paths }: Listing, source: string): string[] {
  const files = paths.filter((file) => file.startsWith(source)).map((file) => file.slice(source.length));
  return files.filter((file) => FEED_FILE.test(file));
}

/** The feeds that jekyll-feed writes: the main one, and one for each collection and category in its settings. */
function pluginFeeds(feed: Fields): string[] {
  const stated = feed.get('collections');
  const collections = isObject(stated)
    ? stated
    : Object.fromEntries(valuesIn(feed, 'collections').map((name) => [name, {}]));
  return Object.entries({ posts: {}, ...collections }).flatMap(([name, own]) => {
    const isPosts = name === 'posts';
    const settings = new Map([...(isPosts ? feed : []), ...fieldsOf(own)]);
    const prefix = isPosts ? 'feed' : `feed/${name}`;
    const byCategory = valuesIn(settings, 'categories').map((category) => `${prefix}/${category}.xml`);
    return [textIn(settings, 'path') ?? `${prefix}.xml`, ...byCategory];
  });
}

export function feedUrls(listing: Listing, config: Fields, source: string): string[] {
  // Most themes bring jekyll-feed with them, so the settings need not name it.
  return tidyUrls([...feedTemplates(listing, source), ...pluginFeeds(fieldsOf(config.get('feed')))]);
}
