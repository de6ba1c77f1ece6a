import { groupBy } from '../../../support/collections.ts';
import { type Fields, textIn } from '../../front-matter/parse.ts';
import { leftOut } from '../../report.ts';
import type { Role } from '../generator.ts';
import { itemsAt, textAt, textsAt, treeOf } from '../shared/settings-tree.ts';
import { fromTop } from '../shared/urls.ts';
import type { HugoPage } from './content.ts';
import type { HugoSettings } from './settings.ts';

/** A larger section is a second stream of writing, which would not fit in the navigation. */
const MOST_PAGES_IN_A_SECTION = 5;
const PAGES = /^pages?$/i;

/** What the build options say. Older versions write them as booleans. */
function roleByBuildOptions(fields: Fields): Role | undefined {
  if (/^(never|link|false)$/i.test(textAt(fields.get('build'), 'render') ?? ''))
    return leftOut('skipped-no-page', 'its build options give it no page');
  return /^(never|false)$/i.test(textAt(fields.get('build'), 'list') ?? '') ? 'unlisted' : undefined;
}

/** Tells a site's pages from its posts. Hugo itself leaves that to the theme, so this follows what themes do. */
export function roleFinder(
  settings: HugoSettings,
  pages: HugoPage[],
): (page: HugoPage, fields: Fields) => Role | undefined {
  const bySection = groupBy(pages.map((page) => [page.folders[0] ?? '', page]));
  const sizeOf = (section: string, language: string): number =>
    bySection.get(section)?.filter((page) => page.language === language).length ?? 0;
  const topCount = bySection.get('')?.length ?? 0;
  const isMostlyInSections = topCount <= pages.length - topCount;

  const isInMenu = ({ language, folders, name }: HugoPage): boolean => {
    const site = settings.of(language);
    const entries = Object.values(treeOf(site.menus ?? site.menu)).flatMap((menu) => itemsAt(menu));
    const targets = entries.flatMap((entry) => textAt(entry, 'pageRef') ?? textAt(entry, 'url') ?? []);
    const addresses = ['', language].map((prefix) => fromTop(prefix, ...folders, name, '/').toLowerCase());
    return targets.some((target) => addresses.includes(fromTop(target.replace(/\.(md|html)$/, ''), '/').toLowerCase()));
  };

  const isPage = (page: HugoPage, fields: Fields): boolean => {
    const site = settings.of(page.language);
    const [section = ''] = page.folders;
    const type = textIn(fields, 'type') ?? section;
    const mainSections = [...textsAt(site, 'mainSections'), ...textsAt(site, 'params', 'mainSections')];
    if (mainSections.includes(type) || /^(posts?|blog)$/i.test(type)) return false;
    if (PAGES.test(type)) return true;
    const isDated = textIn(fields, 'date', 'publishdate', 'pubdate') !== undefined || /^\d{4}-/.test(page.name);
    const hasMenuEntry = fields.has('menu') || fields.has('menus') || isInMenu(page);
    if (!section) return hasMenuEntry || isMostlyInSections || (!isDated && topCount < pages.length);
    if (sizeOf(section, page.language) > MOST_PAGES_IN_A_SECTION) return false;
    return hasMenuEntry || (mainSections.length > 0 && !isDated);
  };

  return (page, fields) => roleByBuildOptions(fields) ?? (isPage(page, fields) ? 'page' : undefined);
}
