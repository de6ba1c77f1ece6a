// The entry of a compiled theme. It calls Astro's component renderer directly: `App.render` wraps every page in a
// request, a response and a fresh prototype, which together cost more than the page. Astro's version is pinned.
import type { SSRElement, SSRManifest, SSRResult } from 'astro';
import { renderSlotToString, renderToString } from 'astro/runtime/server/index.js';

/** `root` goes before the path of each of the theme's own files. */
export type RenderRoute = (route: string, locals: App.Locals, root: string) => Promise<string>;

type Slot = Parameters<typeof renderSlotToString>[1];
type Slots = Record<string, Slot> | null;

/** What a component sees as `Astro`. */
class Globals {
  readonly props: unknown;
  readonly locals: App.Locals;
  self: unknown = null;
  readonly #result: SSRResult;
  readonly #slots: Slots;

  constructor(result: SSRResult, locals: App.Locals, props: unknown, slots: Slots) {
    this.props = props;
    this.locals = locals;
    this.#result = result;
    this.#slots = slots;
  }

  get slots(): { has(name: string): boolean; render(name: string): Promise<string> } {
    return {
      has: (name) => Boolean(this.#slots?.[name]),
      render: async (name) => String(await renderSlotToString(this.#result, this.#slots?.[name] as Slot)),
    };
  }
}

export function createExports(manifest: SSRManifest): { render: RenderRoute } {
  const routes = new Map(manifest.routes.map((info) => [info.routeData.route, info]));
  const components = new Map<string, Parameters<typeof renderToString>[1]>();

  const render: RenderRoute = async (route, locals, root) => {
    const { routeData, styles } = routes.get(route) as SSRManifest['routes'][number];
    if (!components.has(route)) {
      const module = await (await manifest.pageMap?.get(routeData.component)?.())?.page();
      components.set(route, module?.default as Parameters<typeof renderToString>[1]);
    }
    const sheets = styles.map(
      (sheet): SSRElement =>
        sheet.type === 'inline'
          ? { props: {}, children: sheet.content }
          : { props: { rel: 'stylesheet', href: root + sheet.src.replace(/^\//, '') }, children: '' },
    );
    const result = {
      compressHTML: manifest.compressHTML,
      componentMetadata: manifest.componentMetadata,
      inlinedScripts: manifest.inlinedScripts,
      clientDirectives: manifest.clientDirectives,
      renderers: [],
      styles: new Set(sheets),
      links: new Set(),
      scripts: new Set(),
      base: '/',
      resolve: async (specifier: string) => root + manifest.entryModules[specifier],
      createAstro: (_site: unknown, props: unknown, slots: Slots) => new Globals(result, locals, props, slots),
      _metadata: { renderedScripts: new Set(), hasDirectives: new Set(), propagators: new Set(), extraHead: [] },
    } as unknown as SSRResult;
    return String(
      await renderToString(
        result,
        components.get(route) as Parameters<typeof renderToString>[1],
        {},
        {},
        true,
        routeData,
      ),
    );
  };
  return { render };
}
