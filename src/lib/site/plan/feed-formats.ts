// Named here so that the bundle, which loads this on demand, leaves out feedsmith's parsers.
export { generateAtomFeed, generateJsonFeed, generateRssFeed } from 'feedsmith';
