// The entry of a compiled theme, and the one place that builds Astro's private `SSRResult`. It calls Astro's component
// renderer directly: `App.render` wraps every page in a request, a response and a fresh prototype, which cost more than
// the page. Astro's version is pinned, and tests/render/internals.test.ts fails when that object changes.
import type { SSRElement, SSRManifest, SSRResult } from 'astro';
import { renderSlotToString, renderToString } from 'astro/runtime/server/index.js';

/** `root` goes before the path of each of the theme's own files. */
export type RenderRoute = (route: string, locals: App.Locals, root: string) => Promise<string>;

type Component = Parameters<typeof renderToString>[1];
type Route = SSRManifest['routes'][number];
type Slot = Parameters<typeof renderSlotToString>[1];
type Slots = Record<string, Slot> | null;

/** What a component sees as `Astro`. */
class AstroGlobal {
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

function styleElement(sheet: Route['styles'][number], root: string): SSRElement {
  if (sheet.type === 'inline') return { props: {}, children: sheet.content };
  return { props: { rel: 'stylesheet', href: root + sheet.src.replace(/^\//, '') }, children: '' };
}

/** The state of one page's rendering, with only the fields that static components need. */
function createResult(manifest: SSRManifest, route: Route, locals: App.Locals, root: string): SSRResult {
  const result = {
    compressHTML: manifest.compressHTML,
    componentMetadata: manifest.componentMetadata,
    inlinedScripts: manifest.inlinedScripts,
    clientDirectives: manifest.clientDirectives,
    renderers: [],
    styles: new Set(route.styles.map((sheet) => styleElement(sheet, root))),
    links: new Set(),
    scripts: new Set(),
    base: '/',
    resolve: async (specifier: string) => root + manifest.entryModules[specifier],
    createAstro: (_site: unknown, props: unknown, slots: Slots) => new AstroGlobal(result, locals, props, slots),
    _metadata: { renderedScripts: new Set(), hasDirectives: new Set(), propagators: new Set(), extraHead: [] },
  } as unknown as SSRResult;
  return result;
}

async function loadComponent(manifest: SSRManifest, route: Route): Promise<Component> {
  const importPage = manifest.pageMap?.get(route.routeData.component);
  const entry = await importPage?.();
  const module = await entry?.page();
  return module?.default as Component;
}

/** Called by Astro's server entry, whose exports become what this returns. */
export function createExports(manifest: SSRManifest): { render: RenderRoute } {
  const routes = new Map(manifest.routes.map((route) => [route.routeData.route, route]));
  const components = new Map<string, Component>();

  const render: RenderRoute = async (name, locals, root) => {
    const route = routes.get(name) as Route;
    const component = components.get(name) ?? (await loadComponent(manifest, route));
    components.set(name, component);
    const result = createResult(manifest, route, locals, root);
    const isPage = true;
    return String(await renderToString(result, component, {}, {}, isPage, route.routeData));
  };
  return { render };
}
