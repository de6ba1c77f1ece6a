import type { Command } from 'commander';
import { counted, formatBytes, quoted } from '../lib/support/text.ts';
import { READING, SOURCE_HELP, withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { countsLine, row } from './summary.ts';
import { print, printJson, showProblems } from './terminal.ts';

export function addBackup(program: Command): void {
  const command = program
    .command('backup')
    .description('save the whole archive as one CAR file that one pin protects')
    .argument('[source]', SOURCE_HELP);
  const examples = [
    'backup bafkrei… --car backup.car',
    'backup @ada --name-server https://posts.example.com --with-follows --car backup.car',
  ];
  withFlags(command, { 'Where to:': ['car'], ...READING }, examples).action(
    async (source: string | undefined, flags: Flags) => {
      const { backup } = await import('../lib/commands/backup.ts');
      // The settings file's `car` is where the site goes, so only the flag counts here.
      const report = await backup({ ...optionsOf(source, flags), car: flags.car });
      showProblems(report.problems);
      if (flags.json) return printJson(report);
      const car = quoted(report.car);
      print(
        `Saved ${countsLine(report)}.`,
        row('File', `${report.car} (${counted(report.files, 'file')}, ${formatBytes(report.bytes)})`),
        row('Root', report.root),
        row('Backup', report.backup),
        '',
        `Pin all of it:  ipfs dag import ${car}`,
        `Build from it:  pinpress build ${car}`,
      );
    },
  );
}
