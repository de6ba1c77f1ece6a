import { isObject } from '../../../archive/schemas.ts';
import { type Fields, fieldsOf, frontMatterOf, textIn } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';
import { valuesIn } from '../shared/jekyll-like.ts';
import { tidyUrls } from '../shared/urls.ts';

const FEED_FILE = /^((blog|feeds?)\/)?(feed|atom|rss|index)(\.\w+)?\.xml$|^feed\.(atom|rss)$/;
/** A title with a template or an entity in it is not plain text. */
const PLAIN_TITLE = /^[^{<&]+$/;
const GENERIC_TITLE = /^(home|index|blog|posts|welcome)$/i;

/** The templates of a site's own feeds, by their paths from the source folder. */
function feedTemplates({ paths }: Listing, source: string): string[] {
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

/** The name of a blog whose settings have none: it is then written into its feed or its home page. */
export function titleInTemplates(listing: Listing, source: string): string | undefined {
  const ofFeeds = feedTemplates(listing, source).map((file) =>
    /<title\b[^>]*>([\s\S]*?)<\/title>/.exec(listing.read(source + file))?.[1]?.trim(),
  );
  const ofHomePages = ['index.html', 'index.md']
    .map((file) => frontMatterOf(listing.read(source + file)))
    .map((fields) => textIn(fields, 'title'));
  return [...ofFeeds, ...ofHomePages].find((title) => title && PLAIN_TITLE.test(title) && !GENERIC_TITLE.test(title));
}
