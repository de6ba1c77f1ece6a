import { fieldsOf, isYes } from '../front-matter.ts';
import type { Generator } from './generator.ts';

const CONFIG_FILE = /^(config\/_default\/)?(hugo|config|zola)\.(toml|ya?ml|json)$/;
// A shortcode is quoted by putting the marks of a C comment just inside its braces.
const QUOTED_OPENING = /(\{\{[<%]?)\/\*/g;
const QUOTED_CLOSING = /\*\/([>%]?\}\})/g;

/** Hugo, which keeps posts in `content/`, some as page bundles. */
export const hugo: Generator = {
  name: 'Hugo',
  detect: ({ top, paths }) => [...top, ...paths].some((name) => CONFIG_FILE.test(name)),
  isProject: true,
  contentRoots: ['content/'],
  hasPageBundles: true,
  isDraftSection(fields) {
    const cascades = [fields.get('cascade')].flat().map(fieldsOf);
    return cascades.some((cascade) => isYes(cascade, 'draft'));
  },
  unescapeTemplates: (text) => text.replace(QUOTED_OPENING, '$1').replace(QUOTED_CLOSING, '$1'),
};
