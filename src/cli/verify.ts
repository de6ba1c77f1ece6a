import type { Command } from 'commander';
import { counted } from '../lib/support/text.ts';
import { type Flags, optionsOf, withFlags } from './flags.ts';
import { row } from './summary.ts';
import { print, printJson } from './terminal.ts';

const MAX_LISTED = 50;

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('rebuild a site from its record, and compare every byte')
    .argument('<site>', "the site's folder, CID, name or CAR file");
  const examples = ['verify dist --from archive.car', 'verify bafybei… --from http://127.0.0.1:8080'];
  withFlags(command, { 'Options:': ['from', 'router', 'theme', 'timeout', 'cache'] }, examples).action(
    async (site: string, flags: Flags) => {
      const { verify } = await import('../lib/operations/verify.ts');
      // The site is not passed as the source, so no settings file inside it is ever read.
      const report = await verify({ ...optionsOf(undefined, flags), site });
      const { verified, differences, files, root } = report;
      if (!verified) process.exitCode = 1;
      if (flags.json) return printJson(report);
      if (verified)
        return print(
          `Verified: all ${counted(files, 'file')} are what the archive gives.`,
          row('Root', root),
          row('Site', report.site),
        );
      const listed = differences.slice(0, MAX_LISTED).map(({ kind, path }) => row(kind, path));
      print(
        `Not verified: ${counted(differences.length, 'file differs', 'files differ')} from what the archive ${root} gives.`,
        ...listed,
        differences.length > MAX_LISTED && '  …; --json lists them all.',
      );
    },
  );
}
