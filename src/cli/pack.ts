import type { Command } from 'commander';
import { isWriting } from '../lib/names/source.ts';
import { describeSkipped, skipsIn, worthTelling } from '../lib/pack/report.ts';
import { targetSettingsOf } from '../lib/publish/kinds.ts';
import { counted, quoted } from '../lib/support/text.ts';
import { PINNING, withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { nameLapses, row, targetLines } from './summary.ts';
import { print, printJson } from './terminal.ts';

const EXAMPLES = ['pack ./notes --car notes.car', 'pack ./my-hugo-site --kubo http://127.0.0.1:5001 --ipns notes'];

export function addPack(program: Command): void {
  const command = program
    .command('pack')
    .description('write a folder of Markdown as a People Post archive')
    .argument('[folder]', "a site generator's folder, an Obsidian vault, or any other");
  withFlags(
    command,
    {
      'Where to:': [...PINNING, 'router', 'bootstrap', 'dry-run'],
      'Reading:': ['title', 'time-zone', 'encoding', 'date-order', 'strict'],
    },
    EXAMPLES,
  ).action(async (folder: string | undefined, flags: Flags & { dryRun?: boolean }) => {
    const { pack } = await import('../lib/commands/pack.ts');
    const options = optionsOf(folder, flags);
    // The folder's settings may name the archive that is packed from it, which is the site's source and not ours.
    if (folder && !isWriting(options.source ?? '')) options.source = folder;
    // In the settings file these say where the site goes, and the archive must not take its place.
    const report = await pack({ ...options, ...targetSettingsOf(flags) });
    if (flags.json) return printJson(report);
    const name = report.targets.find(({ kind }) => kind === 'ipns')?.name;
    const fromNode = flags.kubo ? ` --from ${flags.kubo.replace(/^(http.*?)(\/api\/v0)?\/?$/, '$1/api/v0')}` : '';
    const source = flags.car ? quoted(flags.car) : `${name ?? report.root}${fromNode}`;
    print(
      `Packed ${counted(report.posts, 'post')}.`,
      row('Root', report.root),
      ...targetLines(report.targets, flags.dryRun),
      name && row('Name', `ipns://${name}`),
      ...describeSkipped(worthTelling(skipsIn(report))),
      ...(flags.dryRun ? [] : nameLapses(report.targets)),
      '',
      flags.dryRun ? 'This was a dry run: nothing was changed.' : `Build it:  pinpress build ${source}`,
    );
  });
}
