import { type Fields, fieldsOf, isYes } from '../../front-matter/parse.ts';
import type { Generator, Listing } from '../generator.ts';
import { openHugo } from './rules.ts';

const CONFIG_FILE = /^(config\/_default\/)?(hugo|config|zola)\.(toml|ya?ml|json)$/;
// A shortcode is quoted by putting the marks of a C comment just inside its braces.
const QUOTED_OPENING = /(\{\{[<%]?)\/\*/g;
const QUOTED_CLOSING = /\*\/([>%]?\}\})/g;

const hasSettings = ({ top, paths }: Listing): boolean => [...top, ...paths].some((name) => CONFIG_FILE.test(name));

/** Hugo, which keeps posts in `content/`, some as page bundles. */
export const hugo: Generator = {
  name: 'Hugo',
  detect: hasSettings,
  open: openHugo,
  isProject: true,
  contentRoots: ['content/'],
  hasPageBundles: true,
  isDraftSection(fields, listing) {
    const cascades = [fields.get('cascade')].flat().map(fieldsOf);
    // In a whole site, the pages that a target takes in are worked out one by one.
    const coversSection = (cascade: Fields): boolean => !cascade.has('target') || !hasSettings(listing);
    return cascades.some((cascade) => isYes(cascade, 'draft') && coversSection(cascade));
  },
  unescapeTemplates: (text) => text.replace(QUOTED_OPENING, '$1').replace(QUOTED_CLOSING, '$1'),
};
