import type { Command } from 'commander';
import type { Cycle } from '../lib/commands/watch.ts';
import { describeFailure } from '../lib/support/errors.ts';
import { counted } from '../lib/support/text.ts';
import { isoSeconds } from '../lib/support/time.ts';
import { PINNING, READING, SITE, SOURCE_HELP, withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { log, printFailure, printJson, showProblems, warn } from './terminal.ts';

const EXAMPLES = [
  'watch k51… --every 15m --kubo http://127.0.0.1:5001 --ipns blog',
  'watch @ada --name-server https://posts.example.com --cron "0 7 * * *"',
  process.platform === 'win32'
    ? 'watch notes --once --exec "scp -r dist/. host:www/"'
    : `watch ./notes --once --exec 'rsync -a --delete "$PINPRESS_OUT"/ host:www/'`,
];

function lineOf(cycle: Cycle): string {
  if ('error' in cycle) return `failed: ${describeFailure(cycle.error)}`;
  const { posts, root, site, targets } = cycle.report;
  const hasPublished = targets.some(({ status }) => status === 'published');
  if (!cycle.changed && !hasPublished) return 'no change';
  const name = targets.find(({ kind }) => kind === 'ipns')?.name;
  const verb = targets.length > 0 ? 'published' : 'built';
  return `${verb} ${counted(posts, 'post')}: root ${root}, site ${site}${name ? `, ipns://${name}` : ''}`;
}

export function addWatch(program: Command): void {
  const command = program
    .command('watch')
    .description('build, and publish if told where, whenever the source changes')
    .argument('[source]', SOURCE_HELP);
  const groups = {
    'When:': ['every', 'cron', 'once', 'exec', 'status'],
    'Where to:': [...PINNING, 'with-source'],
    ...READING,
    ...SITE,
  } satisfies Parameters<typeof withFlags>[1];
  withFlags(command, groups, EXAMPLES).action(async (source: string | undefined, flags: Flags & { once?: boolean }) => {
    const { onProgress, ...options } = optionsOf(source, flags);
    // A warning that still holds is not repeated every cycle.
    let earlierWarnings = new Set<string>();
    let warnings = new Set<string>();
    const unlessRepeated = (message: string, show: (message: string) => void): void => {
      warnings.add(message);
      if (!earlierWarnings.has(message)) show(message);
    };
    const { watch } = await import('../lib/commands/watch.ts');
    await watch({
      ...options,
      ...(process.stderr.isTTY && onProgress && { onProgress }),
      onWarning: (message) => unlessRepeated(message, warn),
      onNotice: (message) => unlessRepeated(message, log),
      onCycle(cycle, next) {
        earlierWarnings = warnings;
        warnings = new Set();
        if ('report' in cycle && cycle.changed) showProblems(cycle.report.problems);
        log(`${isoSeconds(Date.now())} ${lineOf(cycle)}${next ? ` (next check ${isoSeconds(next.getTime())})` : ''}`);
        if (!flags.json) return;
        if ('error' in cycle) printFailure(cycle.error);
        else printJson({ ...cycle.report, changed: cycle.changed });
      },
    });
  });
}
