import type { Command } from 'commander';
import { build } from '../lib/commands/build.ts';
import { hasPinHost } from '../lib/publish/kinds.ts';
import { suggestedKeyName } from '../lib/publish/names/ipns/key-name.ts';
import { quoted } from '../lib/support/text.ts';
import { READING, SITE, SOURCE_HELP, withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { buildLines } from './summary.ts';
import { print, printJson, showProblems } from './terminal.ts';

const EXAMPLES = [
  'build archive.car',
  'build bafkrei…',
  'build 12D3KooW… --from /ip4/203.0.113.7/tcp/4001/p2p/12D3KooW…',
  'build @ada --name-server https://posts.example.com',
  'build ./notes --out site',
];

/** Flags that the suggested publish should not repeat. */
const ONLY_THIS_TIME = ['--offline', '--accept-older-record'];

export function addBuild(program: Command): void {
  const command = program.command('build').description('write the site').argument('[source]', SOURCE_HELP);
  withFlags(command, { ...READING, ...SITE }, EXAMPLES).action(async (source: string | undefined, flags: Flags) => {
    const options = optionsOf(source, flags);
    const report = await build(options);
    showProblems(report.problems);
    if (flags.json) return printJson(report);
    const out = options.out ?? 'dist';
    const sameAgain = ['pinpress', 'publish', ...program.args.slice(1).filter((word) => !ONLY_THIS_TIME.includes(word))]
      .map(quoted)
      .join(' ');
    // The suggested flags would replace the settings' own provider and key.
    const hasTarget = hasPinHost(options);
    const key = options.ipns ? '' : ` --ipns ${suggestedKeyName(out)}`;
    print(
      ...buildLines(report, out),
      '',
      `Look at it:  pinpress preview ${quoted(out)}`,
      `Pin it:      ${sameAgain}${hasTarget ? '' : ` --upload URL${key}`}`,
      !hasTarget && '             URL is your IPFS provider\'s; "pinpress publish --help" has other ways.',
    );
  });
}
