import path from 'node:path';
import type { Origin } from '../lib/init/origin.ts';
import type { Plan } from '../lib/init/plan.ts';
import { INSTALL_VARIABLE, tokensFor } from '../lib/init/templates.ts';
import type { Written } from '../lib/init/write.ts';
import { hasPinHost } from '../lib/publish/kinds.ts';
import { KEY_VARIABLE } from '../lib/publish/names/ipns/key-name.ts';
import { quoted } from '../lib/support/text.ts';
import { row } from './summary.ts';

export interface Step {
  command: string;
  purpose?: string;
}

function describeOrigin(origin: Origin): string {
  if (origin.kind === 'new') return 'a new blog';
  if (origin.kind !== 'folder') return `the blog of ${origin.source}`;
  if (!origin.writing) return 'your blog';
  const { generator, title } = origin.writing;
  const kind = generator.name === 'plain' ? 'Markdown' : generator.name;
  return title ? `the ${kind} blog "${title}"` : `your ${kind} blog`;
}

export function nextSteps({ dir, origin, settings }: Plan): Step[] {
  const steps: Step[] = [];
  if (path.resolve(dir) !== process.cwd()) steps.push({ command: `cd ${quoted(dir.replace(/^-/, './-'))}` });
  if (origin.kind === 'archive') {
    steps.push({ command: 'pinpress build', purpose: `fetches the posts, and writes ${settings.out ?? 'dist'}/` });
    steps.push({ command: 'pinpress preview', purpose: 'shows the site' });
  } else steps.push({ command: 'pinpress dev', purpose: 'shows the blog as you write' });

  const tokens = tokensFor(settings);
  if (hasPinHost(settings) || settings.car) {
    const needs = tokens.length > 0 ? `, with your token in ${tokens.join(' and ')}` : '';
    steps.push({ command: 'pinpress publish', purpose: `publishes it${needs}` });
  } else if (origin.kind !== 'archive')
    steps.push({ command: 'pinpress build', purpose: `writes ${settings.out ?? 'dist'}/, for any web host` });
  return steps;
}

function workflowLines({ settings }: Plan): string[] {
  return [
    '',
    'For the workflow, push this folder to GitHub and publish once, to make the key.',
    'Then set these. The first says where npm gets pinpress, as git+URL#COMMIT.',
    `  gh variable set ${INSTALL_VARIABLE}`,
    ...tokensFor(settings).map((name) => `  gh secret set ${name}`),
    `  pinpress key export ${settings.ipns} --format base64 --output - | gh secret set ${KEY_VARIABLE}`,
  ];
}

export function summaryLines(plan: Plan, { written, kept }: Written): string[] {
  const steps = nextSteps(plan);
  const width = Math.max(...steps.map(({ command, purpose }) => (purpose ? command.length : 0)));
  const place = path.resolve(plan.dir) === process.cwd() ? 'this folder' : plan.dir;
  return [
    written.length > 0 ? `Set up ${describeOrigin(plan.origin)} in ${place}.` : `Nothing was written in ${place}.`,
    ...written.map((file) => row('Wrote', file)),
    ...kept.map(({ file }) => row('Kept', `${file}, which was there already`)),
    ...kept.flatMap(({ file, toAdd }) =>
      toAdd.length > 0 ? ['', `Add to ${file} by hand:`, ...toAdd.map((line) => `  ${line}`)] : [],
    ),
    '',
    'Next:',
    ...steps.map(({ command, purpose }) => `  ${purpose ? `${command.padEnd(width)}   # ${purpose}` : command}`),
    ...(written.some((file) => file.startsWith('.github/')) ? workflowLines(plan) : []),
  ];
}
