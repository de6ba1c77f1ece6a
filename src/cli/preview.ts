import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { CONFIG_FILE, readConfigFile } from '../lib/config/config-file.ts';
import { RECORD_FILE } from '../lib/site/record.ts';
import { withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { print, printJson, stopSignal } from './terminal.ts';

/** Given a blog's folder in place of its site, this is the folder that the blog is built into. */
function siteIn(dir: string): string {
  const isBlogFolder = fs.existsSync(path.join(dir, CONFIG_FILE)) && !fs.existsSync(path.join(dir, RECORD_FILE));
  return (isBlogFolder && readConfigFile(undefined, dir).out) || dir;
}

export function addPreview(program: Command): void {
  const command = program
    .command('preview')
    .description('serve a built site on this machine')
    .argument('[dir]', 'the folder of the site (default: dist)');
  withFlags(command, { 'Options:': ['port'] }, ['preview', 'preview site --port 8000']).action(
    async (given: string | undefined, flags: Flags & { port?: number }) => {
      const { out = 'dist', port } = optionsOf(undefined, flags);
      const dir = given ? siteIn(given) : out;
      const { preview } = await import('../lib/commands/preview.ts');
      const { url, close } = await preview({ dir, ...(port !== undefined && { port }) });
      if (flags.json) printJson({ url });
      else print(`Serving ${dir} at ${url}`, 'Press Ctrl+C to stop.');
      if (!stopSignal.aborted) await once(stopSignal, 'abort');
      await close();
    },
  );
}
