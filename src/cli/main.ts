import v8 from 'node:v8';
import { Command, CommanderError } from 'commander';
import { VERSION } from '../lib/config/installation.ts';
import { explainDiskFault, UsageError, usageError } from '../lib/support/errors.ts';
import { addBackup } from './backup.ts';
import { addBuild } from './build.ts';
import { addDev } from './dev.ts';
import { addInit } from './init.ts';
import { addKey } from './key.ts';
import { addPack } from './pack.ts';
import { addPreview } from './preview.ts';
import { addPublish } from './publish.ts';
import { listenForSignals, printFailure, showError } from './terminal.ts';
import { addVerify } from './verify.ts';
import { addWatch } from './watch.ts';
import { refuseWrongFolder } from './wrong-folder.ts';

const program = new Command('pinpress')
  .description('Turns a People Post archive on IPFS, or a folder of Markdown, into a searchable static blog.')
  .version(VERSION)
  .exitOverride()
  .hook('preAction', (_, command) => refuseWrongFolder(command))
  .showHelpAfterError('Add --help to see how the command is used.')
  .addHelpText('before', 'To start a blog, or to set up one that you have, run: pinpress init\n')
  .addHelpText('after', '\nEach command has its own --help, with examples.');

// Each command loads its code only when it runs, which keeps a build with nothing to do quick.
for (const add of [addInit, addDev, addBuild, addPreview, addPublish, addWatch, addVerify, addBackup, addPack, addKey])
  add(program);

/** Commands of other site generators, which are too unlike ours for Commander to suggest. */
const FROM_ELSEWHERE: { names: string[]; advice: string }[] = [
  { names: ['serve', 'server', 'start'], advice: 'To see the blog as you write, run "pinpress dev".' },
  { names: ['deploy', 'upload'], advice: 'To put the blog online, run "pinpress publish".' },
  { names: ['generate'], advice: 'To write the site, run "pinpress build".' },
  {
    names: ['new', 'create'],
    advice: 'To start a blog, run "pinpress init". To start a post, save a .md file beside the others.',
  },
];
const borrowed = FROM_ELSEWHERE.find(({ names }) => names.includes(process.argv[2] ?? ''));
if (borrowed) program.showHelpAfterError(borrowed.advice).showSuggestionAfterError(false);

function fail(thrown: unknown): void {
  const error = thrown instanceof CommanderError ? usageError('bad-usage', thrown.message) : thrown;
  process.exitCode = error instanceof UsageError ? 2 : 1;
  // Commander has printed its own.
  if (error === thrown) showError(error);
  if (process.argv.includes('--json')) printFailure(error);
}

// A build is over before V8's deepest optimising pays for itself, and the indexer needs that core.
v8.setFlagsFromString('--no-turbo-inlining');
// Left to itself, V8 lets the heap grow to four times what is in use.
v8.setFlagsFromString('--heap-growing-percent=50');
// A closed pipe, as after `| head`, is no reason to stop half-way.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
listenForSignals();
await program.parseAsync().catch((error) => {
  // Commander also throws after --help and --version.
  const isHelp = error instanceof CommanderError && error.exitCode === 0;
  if (!isHelp) fail(explainDiskFault(error));
});
