import { once } from 'node:events';
import fs from 'node:fs';
import type { Command } from 'commander';
import type { Update } from '../lib/dev/live-site.ts';
import { parseSource } from '../lib/names/source.ts';
import { type Options, setUp } from '../lib/session/setup.ts';
import { explainDiskFault } from '../lib/support/errors.ts';
import { counted } from '../lib/support/text.ts';
import { READING, SITE, SOURCE_HELP, withFlags } from './flags.ts';
import { type Flags, optionsOf, settingsFileFor, settingsPlaces } from './options.ts';
import { log, print, printJson, showError, stopSignal, warn } from './terminal.ts';

const EXAMPLES = ['dev', 'dev ./notes --port 8000', 'dev archive.car --theme my-theme'];

/** Says what each build has to say, except what the one before it said too. */
class Reporter {
  #isFirstBuild = true;
  #earlier = new Set<string>();
  #latest = new Set<string>();

  #unlessRepeated(message: string, show: (message: string) => void): void {
    if (!this.#earlier.has(message)) show(message);
    this.#latest.add(message);
  }

  readonly notice = (message: string): void => {
    if (this.#isFirstBuild) log(message);
  };

  /** The options for one build, with their callbacks quietened. */
  forBuild({ onProgress, ...options }: Options): Options {
    this.#earlier = this.#latest;
    this.#latest = new Set();
    return {
      ...options,
      ...(this.#isFirstBuild && onProgress && { onProgress }),
      onNotice: this.notice,
      onWarning: (message) => this.#unlessRepeated(message, warn),
    };
  }

  readonly onUpdate = (update: Update): void => {
    if (stopSignal.aborted) return;
    if ('error' in update) showError(explainDiskFault(update.error));
    else if (!this.#isFirstBuild) log(`Updated in ${update.milliseconds} ms: ${counted(update.posts, 'post')}.`);
    this.#isFirstBuild = false;
  };
}

/** A fault in the settings file can be mended while the server runs. One in the command itself cannot. */
function checkCommand(source: string | undefined, flags: Flags): void {
  const file = settingsFileFor(source, flags.config);
  const hasSettings = file !== undefined && fs.existsSync(file);
  const { settings } = setUp(optionsOf(source, hasSettings ? { ...flags, config: false } : flags));
  if (source || !hasSettings) parseSource(settings.source);
}

export function addDev(program: Command): void {
  const command = program
    .command('dev')
    .description('serve the blog while you write, with its drafts, and reload on every change')
    .argument('[source]', SOURCE_HELP);
  withFlags(command, { 'Options:': ['port', 'cache', 'state'], ...READING, ...SITE }, EXAMPLES).action(
    async (source: string | undefined, { port, ...flags }: Flags & { port?: number }) => {
      checkCommand(source, flags);
      const reporter = new Reporter();
      const { dev } = await import('../lib/commands/dev.ts');
      const { url, close } = await dev({
        readOptions: () => reporter.forBuild(optionsOf(source, flags, reporter.notice)),
        settingsFiles: settingsPlaces(source, flags.config),
        port,
        onUpdate: reporter.onUpdate,
      });
      if (!stopSignal.aborted) {
        if (flags.json) printJson({ url });
        else print(`Serving your blog, with its drafts, at ${url}`, 'Press Ctrl+C to stop.');
        await once(stopSignal, 'abort');
      }
      await close();
    },
  );
}
