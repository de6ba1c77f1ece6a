// What the loader does when Astro calls it.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AstroIntegrationLogger } from 'astro';
import type { LoaderContext } from 'astro/loaders';
import { locate } from '../lib/session/locate.ts';
import { withOutput } from '../lib/session/session.ts';
import { type Setup, setUp } from '../lib/session/setup.ts';
import { describeProblem, messageOf, PinpressError, type Problem } from '../lib/support/errors.ts';
import { counted } from '../lib/support/text.ts';
import { followChanges } from './follow-changes.ts';
import { inOptionTerms, type LoaderOptions, type OwnOptions, resolveOptions } from './options.ts';
import { type Collection, readCollection } from './read-collection.ts';
import { mediaFolderOf, Routes } from './routes.ts';

interface Prepared {
  setup: Setup;
  own: OwnOptions;
  settingsFile: string | undefined;
}

function prepare(options: LoaderOptions, { collection, config, logger }: LoaderContext): Prepared {
  const { own, settings, settingsFile } = resolveOptions(options, fileURLToPath(config.root));
  const setup = setUp({
    ...settings,
    out: path.join(fileURLToPath(config.publicDir), mediaFolderOf(collection)),
    onWarning: (message) => logger.warn(inOptionTerms(message)),
    onNotice: (message) => logger.info(inOptionTerms(message)),
  });
  return { setup, own, settingsFile };
}

function logProblems(logger: AstroIntegrationLogger, problems: Problem[]): void {
  for (const problem of problems) logger.warn(describeProblem(problem));
}

function report({ collection, logger }: LoaderContext, { loaded, ids, changed }: Collection): void {
  for (const { message } of loaded.warnings) logger.warn(message);
  logProblems(logger, loaded.problems);
  logger.info(`${collection}: ${counted(ids.size, 'entry', 'entries')}, ${changed.length} new or changed.`);
  const leftOut = loaded.blog.inOrder.length - ids.size;
  if (leftOut > 0) logger.info(`${collection}: the "roles" option leaves out ${counted(leftOut, 'article')}.`);
}

async function sync({ setup, own }: Prepared, context: LoaderContext): Promise<void> {
  const { store, watcher } = context;
  const routes = new Routes(context.config, context.collection, own);
  const collection = await withOutput(setup, async (session, source) => {
    const roots = await locate(session, source);
    const read = await readCollection(session, { roots, routes, own, storedDigest: (id) => store.get(id)?.digest });
    await roots.saveHistory(read.loaded.blog.facts.follows);
    return read;
  });
  // Vite serves only the public files that it has heard of, and misses those written while it starts.
  for (const file of collection.writtenFiles) watcher?.emit('add', file);
  for (const id of store.keys()) if (!collection.ids.has(id)) store.delete(id);
  for (const { id, data, digest, rendered } of collection.changed)
    store.set({ id, digest, rendered, data: await context.parseData({ id, data }) });
  report(context, collection);
}

/** Astro shows an error's `hint`, and knows nothing of its remedy or its problems. */
function explained(error: unknown, logger: AstroIntegrationLogger): unknown {
  if (!(error instanceof PinpressError)) return error;
  logProblems(logger, error.problems);
  return Object.assign(error, { hint: error.remedy && inOptionTerms(error.remedy) });
}

/** Under `astro dev`, a failure leaves the last entries in place until the next change. */
async function syncOrLog(options: LoaderOptions, context: LoaderContext): Promise<void> {
  try {
    await sync(prepare(options, context), context);
  } catch (error) {
    const isOurs = error instanceof PinpressError;
    if (isOurs) logProblems(context.logger, error.problems);
    context.logger.error([messageOf(error), isOurs && inOptionTerms(error.remedy ?? '')].filter(Boolean).join('\n'));
  }
}

async function syncAndFollow(options: LoaderOptions, context: LoaderContext): Promise<void> {
  const prepared = prepare(options, context);
  const { watcher, config } = context;
  if (!watcher) return sync(prepared, context);

  const { settings, cache, stateDir, out } = prepared.setup;
  const inputs = [settings.source, prepared.settingsFile].flatMap((file) =>
    file && fs.existsSync(file) ? [path.resolve(file)] : [],
  );
  const astroFolders = [new URL('.astro/', config.root), config.cacheDir, config.outDir].map((url) =>
    fileURLToPath(url),
  );
  const outputs = [settings.out, out, cache.dir, stateDir, ...astroFolders];
  await followChanges(watcher, { inputs, outputs }, () => syncOrLog(options, context));
}

/** Brings the collection up to date, and under `astro dev` keeps it so. */
export async function load(options: LoaderOptions, context: LoaderContext): Promise<void> {
  try {
    await syncAndFollow(options, context);
  } catch (error) {
    throw explained(error, context.logger);
  }
}
