import type { App } from 'astro/app';
import { ROOT } from '../../content/html.ts';
import type { PageData, SiteData } from '../../site/page-data.ts';
import type { NamedBytes } from '../../support/cache.ts';
import { messageOf, PinpressError } from '../../support/errors.ts';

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

/** Only inside a tag: an author's text never holds a bare `<`, nor an attribute a bare quote. */
const ASSET_IN_TAG = new RegExp(`(<(?:link|script|img|source)\\s[^<>]*?(?:href|src)=")/(?=${ASSETS_DIR}/)`, 'g');
const STYLESHEET = /<link rel="stylesheet" href="\/([^"]+)">/g;

/** The file in `src/pages` that shows a kind of page. */
export const routeOf = ({ kind }: PageData): string => (kind === 'notFound' ? '/not-found' : `/${kind}`);

function relativeTo(path: string, html: string): string {
  const root = '../'.repeat(path.split('/').length - 1) || './';
  return html.replace(ASSET_IN_TAG, `$1${root}`).replaceAll(ROOT, root);
}

export function openTheme(compiled: NamedBytes[]): Theme {
  const textOf = (name: string): string =>
    Buffer.from(compiled.find(({ path }) => path === name)?.content ?? []).toString();
  const files = compiled
    .filter(({ path }) => path.startsWith(STATIC))
    .map(({ path, content }) => ({ path: path.slice(STATIC.length), content }));
  let server: Promise<{ app: App }> | undefined;

  return {
    keptClasses: JSON.parse(textOf(CLASSES_FILE)),
    files,
    async render(site, page, path) {
      // Imported from memory, so that what runs is what the cache's checksum covered.
      server ??= import(`data:text/javascript;base64,${Buffer.from(textOf(SERVER_FILE)).toString('base64')}`);
      const { app } = await server;
      const response = await app
        .render(new Request(`http://theme.invalid${routeOf(page)}`), { locals: { site, page } })
        .catch(messageOf);
      if (typeof response === 'string' || !response.ok) {
        throw new PinpressError(
          `The theme failed on ${path}${typeof response === 'string' ? `: ${response}` : ''}.`,
          `Check pages${routeOf(page)}.astro and the components that it uses.`,
        );
      }
      const html = await response.text();
      // The 404 page is served at any depth, where no relative link would find its styles.
      return relativeTo(
        path,
        page.kind === 'notFound'
          ? html.replace(STYLESHEET, (_tag, file: string) => `<style>${textOf(STATIC + file)}</style>`)
          : html,
      );
    },
  };
}
