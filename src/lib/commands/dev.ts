import fs from 'node:fs';
import path from 'node:path';
import { siteSettingsOf } from '../config/settings.ts';
import { type BuildRequest, LiveSite, type Made, type Update } from '../dev/live-site.ts';
import { listenOnLoopback } from '../dev/loopback.ts';
import { DevServer } from '../dev/server.ts';
import { issuesOf } from '../dev/status.ts';
import type { Inputs } from '../dev/watcher.ts';
import { parseSource } from '../names/source.ts';
import { findTheme } from '../render/theme/load.ts';
import { inSession } from '../session/session.ts';
import { type Options, type Setup, setUp } from '../session/setup.ts';
import { Cache } from '../storage/cache.ts';
import { DEV_FOLDER } from '../storage/dev-folder.ts';
import { pinpressError } from '../support/errors.ts';
import { realPath, remove } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import { buildSite } from './build.ts';
import type { Preview } from './preview.ts';

export interface DevOptions {
  /** Asked before every build, so that an edit to the settings counts. */
  readOptions(): Options;
  /** Where a settings file is, or may appear. */
  settingsFiles: string[];
  port: number | undefined;
  onUpdate(update: Update): void;
}

function inputsOf({ settings, out, cache, stateDir }: Setup, settingsFiles: string[]): Inputs {
  const cars = settings.from.filter((place) => /\.car$/i.test(place));
  return {
    paths: [...settingsFiles, settings.source ?? [], settings.theme ?? [], ...cars].flat(),
    ignored: [out, cache.dir, stateDir],
  };
}

/** Gives the source if it is on this machine. A folder such as `example.org` that has gone must not be looked up as a name. */
function confirmLocal(source: string | undefined, earlier: string | undefined): string | undefined {
  if (!source || fs.existsSync(source)) return source;
  if (earlier && path.basename(earlier) === path.basename(source))
    throw pinpressError(
      'not-found',
      `${earlier} is no longer there.`,
      'Put it back, or start pinpress dev with its new name.',
      { file: earlier },
    );
  return undefined;
}

/** Builds with drafts, into a folder of its own. Neither the output folder nor the state is written. */
async function buildWithDrafts(setup: Setup, port: number, { withSearch, isFirst }: BuildRequest): Promise<Made> {
  const { settings, observer } = setup;
  const source = parseSource(settings.source);
  const home = path.join(realPath(setup.cache.dir), DEV_FOLDER);
  // No two servers have one port, and the same name next time finds what this run remembered.
  const dir = path.join(home, `site-${port}`);
  // A server that was killed has left its pages.
  if (isFirst) remove(dir);
  const showsDrafts = source.kind === 'folder';
  // Any command can fetch a block of the shared cache by its CID, so no draft may be put there.
  const cache = showsDrafts ? new Cache(home) : setup.cache;
  const theme = findTheme(settings.theme, setup.cache, observer);

  const { report } = await inSession({ ...setup, cache }, source, (session) => {
    const forWriting = { ...session, showsDrafts, skipsSearch: !withSearch };
    return buildSite(forWriting, source, { theme, trial: dir });
  });
  return {
    dir,
    posts: report.posts,
    // Not the site's CID, which also changes when the search index is added.
    edition: fingerprint([report.root, siteSettingsOf(settings), theme.key]).slice(0, 16),
    ...issuesOf(report.diagnostics),
  };
}

/** Serves a blog on loopback, and keeps open pages up to date. Resolves once the first build has ended, well or not. */
export async function dev({ readOptions, settingsFiles, port, onUpdate }: DevOptions): Promise<Preview> {
  let inputs: Inputs | undefined;
  let localSource: string | undefined;
  const build = async (request: BuildRequest): Promise<Made> => {
    let setup: Setup;
    try {
      setup = setUp(readOptions());
      localSource = confirmLocal(setup.settings.source, localSource);
      inputs = inputsOf(setup, settingsFiles);
    } finally {
      // While the settings are broken, what they last named is still watched.
      await request.watch(inputs ?? { paths: settingsFiles, ignored: [] });
    }
    return buildWithDrafts(setup, listening.port, request);
  };
  const site = new LiveSite(build, (update) => {
    server.announce();
    onUpdate(update);
  });
  const server = new DevServer(site);
  const listening = await listenOnLoopback(server.handle, port);
  await site.prepare('file');
  return {
    url: listening.url,
    async close() {
      await listening.close();
      await site.close();
    },
  };
}
