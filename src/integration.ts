// Lets `astro build` and `astro dev` run the same build as the command.
// The source comes from PINPRESS_SOURCE or the settings.

import fs from 'node:fs';
import path from 'node:path';
import type { AstroIntegration, AstroIntegrationLogger } from 'astro';
import sirv from 'sirv';
import { buildSite } from './lib/commands/build.ts';
import { CONFIG_FILE, readConfigFile } from './lib/config/config-file.ts';
import { PACKAGE_DIR } from './lib/config/installation.ts';
import { ROOT } from './lib/content/html.ts';
import { themeCompiler } from './lib/render/theme/astro-setup.ts';
import { collectTheme } from './lib/render/theme/collect.ts';
import { compiledTheme, findTheme, type ThemeSource } from './lib/render/theme/load.ts';
import { editedThemeHash } from './lib/render/theme/sources.ts';
import { openTheme, routeOf, type Theme } from './lib/render/theme/theme.ts';
import { withOutput } from './lib/session/session.ts';
import { type Options, setUp } from './lib/session/setup.ts';
import type { PageData, SiteData } from './lib/site/page-data.ts';
import { describeProblem } from './lib/support/errors.ts';
import { remove } from './lib/support/files.ts';

const WORK_DIR = path.join(PACKAGE_DIR, '.astro');
const SAMPLE = path.join(PACKAGE_DIR, 'examples', 'sample-blog');

function readOptions(logger: AstroIntegrationLogger): Options {
  const { PINPRESS_SOURCE: source, PINPRESS_FROM: from, PINPRESS_OUT: out } = process.env;
  const given = {
    ...readConfigFile(),
    ...(source && { source }),
    ...(from && { from: from.split(' ') }),
    ...(out && { out }),
  };
  if (fs.existsSync(CONFIG_FILE)) logger.info(`Using the settings in ${CONFIG_FILE}.`);
  if (given.theme)
    logger.warn('Astro renders the theme in src/; the "theme" setting applies to the pinpress command only.');
  if (!given.source)
    logger.info('No source is set in PINPRESS_SOURCE or pinpress.config.json, so the sample blog is used.');
  const sample = given.source ? {} : { ...readConfigFile(undefined, SAMPLE), source: SAMPLE };
  return {
    ...sample,
    ...given,
    onWarning: (message) => logger.warn(message),
  };
}

async function buildWith(options: Options, theme: ThemeSource, logger: AstroIntegrationLogger): Promise<void> {
  const { report } = await withOutput(setUp(options), (session, source) => buildSite(session, source, { theme }));
  for (const problem of report.problems) logger.warn(describeProblem(problem));
  logger.info(`${report.posts} posts in ${report.out}; the site's CID is ${report.site}`);
}

/** A copy of plain data in which the placeholder for the site's root is `/`. */
function withAbsoluteLinks<T>(data: T): T {
  const rootInJson = JSON.stringify(ROOT).slice(1, -1);
  return JSON.parse(JSON.stringify(data).replaceAll(rootInJson, '/'));
}

/** Builds once to get the media and the search index, and keeps each page's data for Astro to render live. */
async function buildForDev(
  out: string,
  logger: AstroIntegrationLogger,
): Promise<Map<string, { site: SiteData; page: PageData }>> {
  const options = { ...readOptions(logger), out };
  const shipped = await findTheme(undefined, setUp(options).cache, {}).load();
  const pages = new Map<string, { site: SiteData; page: PageData }>();
  const render: Theme['render'] = async (site, page, file) => {
    const url = `/${file}`.replace(/index\.html$/, '');
    // The strings hold functions, which the copy drops.
    pages.set(url, { site: { ...withAbsoluteLinks(site), t: site.t }, page: withAbsoluteLinks(page) });
    return shipped.render(site, page, file);
  };
  remove(out);
  await buildWith(
    options,
    compiledTheme(null, async () => ({ ...shipped, render })),
    logger,
  );
  return pages;
}

/** The Astro integration: `astro build` writes the whole site, and `astro dev` renders its pages live. */
export default function pinpress(): AstroIntegration {
  const compiled = path.join(WORK_DIR, `compiled-${process.pid}`);
  let isDev = false;
  const compiler = themeCompiler(compiled).hooks;
  return {
    name: 'pinpress',
    hooks: {
      ...compiler,
      'astro:config:setup'(setup) {
        isDev = setup.command === 'dev';
        return compiler['astro:config:setup']?.(setup);
      },
      async 'astro:server:setup'({ server, logger }) {
        if (!isDev) return;
        const out = path.join(WORK_DIR, 'dev-site');
        const pages = await buildForDev(out, logger);
        const serveFile = sirv(out, { dev: true });
        server.middlewares.use((request, response, next) => {
          const pathname = request.url?.replace(/\?.*/, '') ?? '';
          const locals = pages.get(decodeURIComponent(pathname));
          if (!locals) return serveFile(request, response, next);
          Object.assign(request, {
            url: routeOf(locals.page),
            originalUrl: routeOf(locals.page),
            [Symbol.for('astro.locals')]: locals,
          });
          next();
        });
      },
      async 'astro:build:done'({ logger }) {
        const theme = openTheme(await collectTheme(compiled));
        remove(compiled);
        await buildWith(
          readOptions(logger),
          compiledTheme(editedThemeHash(), async () => theme),
          logger,
        );
      },
    },
  };
}
