import { type Command, Option } from 'commander';
import type { SettingsInput } from '../lib/config/settings.ts';
import type { InitRequest } from '../lib/init/request.ts';
import { usageError } from '../lib/support/errors.ts';
import { SOURCE_HELP, TARGETS, withFlags } from './flags.ts';
import { print, printJson, stopSignal } from './terminal.ts';

type InitFlags = SettingsInput & { yes?: boolean; new?: boolean; workflow?: boolean; json?: boolean };

const EXAMPLES = [
  'init',
  'init my-blog --yes --title "Field Notes"',
  'init path/to/old-blog --yes',
  'init my-blog --yes --source 12D3KooW… --upload https://rpc.filebase.io/api/v0 --workflow',
];

async function requestOf(dir: string | undefined, flags: InitFlags): Promise<InitRequest> {
  const { yes, new: isNew, workflow, json, ...settings } = flags;
  if (yes) return { dir: dir || '.', settings, isNew, workflow };
  if (json || !process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') {
    throw usageError(
      'no-terminal',
      json ? 'With --json, init cannot ask its questions.' : 'There is no terminal in which to ask questions.',
      [
        'Pass --yes, with flags for the answers:',
        '  pinpress init my-blog --yes               # a new blog',
        '  pinpress init path/to/old-blog --yes      # a blog or a folder of Markdown',
        '  pinpress init my-blog --yes --source ID   # a People Post id',
        'To say where to publish, add --upload URL, --kubo URL or --site-url URL.',
      ].join('\n'),
    );
  }
  // A wrong flag is reported before the questions, not after them.
  const { checkFolder, checkSettings } = await import('../lib/init/request.ts');
  if (dir) checkFolder(dir);
  checkSettings(settings);
  const { askQuestions } = await import('./init-questions.ts');
  return askQuestions({ dir: dir || undefined, settings, isNew, workflow });
}

async function runInit(dir: string | undefined, flags: InitFlags): Promise<void> {
  const request = await requestOf(dir, flags);
  const { planInit } = await import('../lib/init/plan.ts');
  const { writePlan } = await import('../lib/init/write.ts');
  const { nextSteps, summaryLines } = await import('./init-summary.ts');
  const plan = await planInit(request);
  stopSignal.throwIfAborted();
  const result = writePlan(plan);
  const next = nextSteps(plan).map(({ command }) => command);
  if (flags.json) printJson({ dir: plan.dir, kind: plan.origin.kind, ...result, next });
  else print(...summaryLines(plan, result));
}

export function addInit(program: Command): void {
  const command = program
    .command('init')
    .description('start a blog, or set up one that you have')
    .argument('[dir]', 'the folder for the settings (default with --yes: this one)')
    .option('-y, --yes', 'ask nothing; a folder with no posts gets a new blog')
    .option('--source <source>', SOURCE_HELP)
    .addOption(new Option('--new', 'start a new blog, even beside other Markdown').conflicts('source'))
    .option('--workflow', 'add a GitHub Actions workflow that publishes on a schedule')
    .option('--no-workflow', 'do not offer one');
  withFlags(
    command,
    {
      'Options:': [],
      'Settings to write:': ['title', 'site-url', 'time-zone', 'out', 'name-server', 'from', 'router', 'with-follows'],
      'Where to publish:': TARGETS,
    },
    EXAMPLES,
    { readsSettings: false },
  ).action(runInit);
}
