import { ROOT } from '../../content/html.ts';
import { usageError } from '../../support/errors.ts';
import type { SiteData } from '../page-data.ts';

/** The file that a link within the site leads to. */
function fileOf(href: string): string {
  const path = href.slice(ROOT.length).replace(/[?#].*/s, '');
  return path === '' || path.endsWith('/') ? `${path}index.html` : path;
}

/** Refuses a navigation link to a file that is neither a job's nor among `moreFiles`, which is called only if need be. */
export function checkNav(site: SiteData, jobs: { id: string }[], moreFiles: () => string[]): void {
  const feedFiles = site.feeds.map((feed) => fileOf(feed.href));
  for (const { label, href } of site.nav.filter((link) => link.href.startsWith(ROOT))) {
    const file = fileOf(href);
    const isTarget = (path: string): boolean => path === file || encodeURI(path) === file;
    if (feedFiles.some(isTarget)) continue;
    // Without encoding first, which is slow, and which the usual targets do not need.
    if (jobs.some(({ id }) => id === file) || moreFiles().includes(file)) continue;
    if (jobs.some(({ id }) => isTarget(id)) || moreFiles().some(isTarget)) continue;
    throw usageError(
      'broken-nav-link',
      `The navigation link "${label}" leads to ${file}, which is not in the site.`,
      'Correct it under "nav" in the settings; a link to another site starts with https://.',
      { file },
    );
  }
}
