import { once } from 'node:events';
import type { Command } from 'commander';
import { withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { print, printJson, stopSignal } from './terminal.ts';

export function addPreview(program: Command): void {
  const command = program
    .command('preview')
    .description('serve a built site on this machine')
    .argument('[dir]', 'the folder of the site (default: dist)');
  withFlags(command, { 'Options:': ['port'] }, ['preview', 'preview site --port 8000']).action(
    async (given: string | undefined, flags: Flags & { port?: number }) => {
      const { out = 'dist', port } = optionsOf(undefined, flags);
      const dir = given ?? out;
      const { preview } = await import('../lib/commands/preview.ts');
      const { url, close } = await preview({ dir, ...(port !== undefined && { port }) });
      if (flags.json) printJson({ url });
      else print(`Serving ${dir} at ${url}`, 'Press Ctrl+C to stop.');
      if (!stopSignal.aborted) await once(stopSignal, 'abort');
      await close();
    },
  );
}
