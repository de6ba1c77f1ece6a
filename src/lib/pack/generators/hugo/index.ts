import { type Fields, fieldKey, fieldsOf, frontMatterOf, isYes, textIn } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules, Generator } from '../generator.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { sectionReader } from '../shared/section-pages.ts';
import { isOnAt, type SettingsTree, textsAt } from '../shared/settings-tree.ts';
import { cascadedFields } from './cascade.ts';
import { HugoContent, type HugoPage } from './content.ts';
import { roleFinder } from './roles.ts';
import { HugoSettings } from './settings.ts';
import { feedUrls, pageUrls, type Section, termAt } from './urls.ts';

const CONFIG_FILE = /^(config\/_default\/)?(hugo|config|zola)\.(toml|ya?ml|json)$/;
// A shortcode is quoted by putting the marks of a C comment just inside its braces.
const QUOTED_OPENING = /(\{\{[<%]?)\/\*/g;
const QUOTED_CLOSING = /\*\/([>%]?\}\})/g;

const hasSettings = ({ top, paths }: Listing): boolean => [...top, ...paths].some((name) => CONFIG_FILE.test(name));

/** The dates that a page keeps under names of the site's own choosing, by the `frontmatter` setting. */
function renamedDates(site: SettingsTree, readPage: () => string): Fields {
  const dates: Fields = new Map();
  for (const field of ['date', 'lastmod']) {
    const names = textsAt(site, 'frontmatter', field).filter((name) => !name.startsWith(':'));
    if (names.length === 0) continue;
    const own = frontMatterOf(readPage());
    const date = textIn(own, ...names.map(fieldKey));
    if (date) dates.set(field, date);
  }
  return dates;
}

/** Hugo's rules under one site's settings. */
async function openHugo(listing: Listing, reader: SettingsReader): Promise<BlogRules> {
  const settings = new HugoSettings(listing, reader);
  const content = new HugoContent(settings, listing, reader);
  const readSection = sectionReader(listing, /cascade/i);
  const pages = [...content.pages.values()].filter(({ name, file }) => name !== '_index' && !content.isIgnored(file));
  const roleOfPage = roleFinder(settings, pages);

  /** A top folder is always a section; a deeper one is where it has an `_index`. */
  const sectionsOf = (page: HugoPage): Section[] => {
    const above = content.sectionsAbove(page);
    const depth = Math.max(1, ...above.map(({ folders }) => folders.length));
    return page.folders.slice(0, depth).map((name, index) => {
      const own = above.find(({ folders }) => folders.length === index + 1);
      return { name, slug: (own && textIn(readSection(own.file), 'slug', 'title')) ?? name };
    });
  };

  return {
    identity: settings.identity(),
    contentRoots: content.contentRoots,
    staticRoots: content.staticRoots,
    keepsLineBreaks:
      isOnAt(settings.root, 'markup', 'goldmark', 'renderer', 'hardWraps') ||
      textsAt(settings.root, 'blackfriday', 'extensions').includes('hardLineBreak'),
    feedUrls: feedUrls(settings, [...new Set(pages.flatMap(({ folders }) => folders.slice(0, 1)))]),
    isPrivate(file) {
      const page = content.pages.get(file);
      return content.isIgnored(file) || (page !== undefined && settings.isDisabled(page.language));
    },
    inheritedFields(file) {
      const page = content.pages.get(file);
      if (!page) return new Map();
      const site = settings.of(page.language);
      const cascades = [
        site.cascade,
        ...content.sectionsAbove(page).map(({ file }) => readSection(file).get('cascade')),
      ];
      const fields = new Map(cascades.flatMap((cascade) => [...cascadedFields(cascade, page)]));
      // A language may show only in the folder that a file is in.
      if (content.contentRoots.length > 1 && page.language !== settings.defaultLanguage)
        fields.set('lang', page.language);
      return new Map([...fields, ...renamedDates(site, () => listing.read(file))]);
    },
    roleOf({ file, fields }) {
      const page = content.pages.get(file);
      return page && roleOfPage(page, fields);
    },
    oldUrls(post) {
      const page = content.pages.get(post.file);
      return page ? pageUrls(post, page, sectionsOf(page), settings) : [];
    },
    tagAt: (url) => termAt(url, settings),
  };
}

/** Hugo, which keeps posts in `content/`, some as page bundles. */
export const hugo: Generator = {
  name: 'Hugo',
  detect: hasSettings,
  open: openHugo,
  isProject: true,
  contentRoots: ['content/'],
  hasPageBundles: true,
  slugLayout: { sign: CONFIG_FILE, roots: ['content/'] },
  syntax: { templates: 'hugo', markdown: 'goldmark' },
  isDraftSection(fields, listing) {
    const cascades = [fields.get('cascade')].flat().map(fieldsOf);
    // In a whole site, the pages that a target takes in are worked out one by one.
    const coversSection = (cascade: Fields): boolean => !cascade.has('target') || !hasSettings(listing);
    return cascades.some((cascade) => isYes(cascade, 'draft') && coversSection(cascade));
  },
  unescapeTemplates: (text) => text.replace(QUOTED_OPENING, '$1').replace(QUOTED_CLOSING, '$1'),
};
