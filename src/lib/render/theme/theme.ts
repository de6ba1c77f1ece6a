import { ROOT, wayToTop } from '../../content/html.ts';
import type { PageData, SiteData } from '../../site/page-data.ts';
import type { NamedBytes } from '../../storage/cache.ts';
import { messageOf, pinpressError } from '../../support/errors.ts';
import type { RenderRoute } from './adapter.ts';

export const ASSETS_DIR = 'assets';

/** A compiled theme is these two files, and the site's static files under `STATIC`. */
export const SERVER_FILE = 'server.mjs';
export const CLASSES_FILE = 'safelist.json';
export const STATIC = 'static/';

export interface Theme {
  /** Classes that authors may use in posts. */
  keptClasses: string[];
  /** Copied into the site as they are. */
  files: NamedBytes[];
  /** The HTML of a page that is published at `path`. */
  render(site: SiteData, page: PageData, path: string): Promise<string>;
}

/** A file that a component imported. Only inside a tag: an author's text never holds a bare `<`. */
const ASSET_IN_TAG = new RegExp(`(<(?:link|script|img|source)\\s[^<>]*?(?:href|src)=")/(?=${ASSETS_DIR}/)`, 'g');
const STYLESHEET = /<link rel="stylesheet" href="\.\/([^"]+)">/g;

/** The file in `src/pages` that shows a kind of page. */
export const routeOf = ({ kind }: PageData): string => (kind === 'notFound' ? '/not-found' : `/${kind}`);

/** Makes the files of a compiled theme ready to render pages. */
export function openTheme(compiled: NamedBytes[]): Theme {
  const textOf = (name: string): string =>
    Buffer.from(compiled.find(({ path }) => path === name)?.content ?? []).toString();
  const files = compiled
    .filter(({ path }) => path.startsWith(STATIC))
    .map(({ path, content }) => ({ path: path.slice(STATIC.length), content }));
  let server: Promise<{ render: RenderRoute }> | undefined;

  return {
    keptClasses: JSON.parse(textOf(CLASSES_FILE)),
    files,
    async render(site, page, path) {
      // Imported from memory, so that what runs is what the cache's checksum covered.
      server ??= import(`data:text/javascript;base64,${Buffer.from(textOf(SERVER_FILE)).toString('base64')}`);
      const { render } = await server;
      const root = wayToTop(path);
      let html = await render(routeOf(page), { site, page }, root).catch((error) => {
        throw pinpressError(
          'theme-failed',
          `The theme failed on ${path}: ${messageOf(error)}.`,
          `Check pages${routeOf(page)}.astro and the components that it uses.`,
          { file: `pages${routeOf(page)}.astro` },
        );
      });
      // The 404 page is served at any depth, where no relative link would find its styles.
      if (page.kind === 'notFound')
        html = html.replace(STYLESHEET, (_tag, file: string) => `<style>${textOf(STATIC + file)}</style>`);
      if (html.includes(`="/${ASSETS_DIR}/`)) html = html.replace(ASSET_IN_TAG, `$1${root}`);
      return html.replaceAll(ROOT, root);
    },
  };
}
