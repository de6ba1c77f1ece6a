import type { BuildReport } from '../lib/commands/build.ts';
import type { TargetReport } from '../lib/publish/index.ts';
import { kindOf } from '../lib/publish/kinds.ts';
import type { Counts } from '../lib/site/report.ts';
import { counted, formatBytes } from '../lib/support/text.ts';

export const row = (label: string, text: string): string => `  ${label.padEnd(9)}${text}`;

export function countsLine({ posts, likes, comments, following }: Counts): string {
  const others = [
    likes && counted(likes, 'like'),
    comments && counted(comments, 'comment'),
    following && counted(following, 'followed user'),
  ];
  return [counted(posts, 'post'), ...others].filter(Boolean).join(', ');
}

export function buildLines(report: BuildReport, out: string): string[] {
  const { changes, problems } = report;
  const touched = changes.written + changes.removed > 0;
  const detail = touched
    ? `${counted(changes.written, 'file')} written${changes.removed > 0 ? `, ${changes.removed} removed` : ''}`
    : 'nothing changed';
  return [
    `Built ${countsLine(report)} in ${(performance.now() / 1000).toFixed(1)} s.`,
    row('Folder', `${out} (${detail})`),
    row('Root', report.root),
    row('Site', report.site),
    ...(problems.length > 0 ? [row('Problems', `${problems.length}, listed above`)] : []),
  ];
}

const DONE = { file: 'written', pins: 'pinned', name: 'updated' };

/** What to say of a name that no Kubo keeps alive. */
export function nameLapses(targets: TargetReport[]): string[] {
  const has = (wanted: TargetReport['kind']): boolean => targets.some(({ kind }) => kind === wanted);
  if (!has('ipns') || has('kubo')) return [];
  return ['', 'The network forgets the name in 48 hours. Publish again every day, or let "pinpress watch" renew it.'];
}

export function targetLines(targets: TargetReport[], isDryRun = false): string[] {
  return targets.map(({ kind, target, status, sent, unpinned = [] }) => {
    const { label, role } = kindOf(kind);
    const outcome = {
      published: DONE[role],
      planned: `would be ${DONE[role]}`,
      unchanged: 'already up to date',
      failed: 'FAILED',
    }[status];
    const details = [
      sent && `${counted(sent.blocks, 'block')} sent (${formatBytes(sent.bytes)})`,
      unpinned.length > 0 && `${counted(unpinned.length, 'older pin')} ${isDryRun ? 'would be ' : ''}dropped`,
    ];
    return row(label, `${target}: ${[outcome, ...details].filter(Boolean).join(', ')}`);
  });
}
