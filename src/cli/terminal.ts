import { PublishError } from '../lib/commands/publish.ts';
import {
  asDiagnostic,
  describeProblem,
  messageOf,
  PinpressError,
  type Problem,
  pinpressError,
  problemsToList,
} from '../lib/support/errors.ts';
import type { Observer, Progress } from '../lib/support/events.ts';
import { groupDigits, printable } from '../lib/support/text.ts';

const BAR_WIDTH = 24;
const REDRAW_MS = 80;
/** How often a long phase says how far it is, where lines cannot be redrawn. */
const PLAIN_LINE_MS = 5000;
const MAX_PROBLEMS = 25;

const isInteractive = Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb';
const paint = (code: number, text: string): string =>
  isInteractive && !process.env.NO_COLOR ? `\x1b[${code}m${text}\x1b[0m` : text;
/** Archives and servers supply parts of these lines, and must not be able to steer a terminal. */
const safe = (text: string): string => printable(text).replace(/[\x80-\x9f]/g, '');

let barShown = false;
let last = { phase: '', at: 0 };

function clearBar(): void {
  if (barShown) process.stderr.write('\r\x1b[K');
  barShown = false;
}

/** To stderr, with progress and warnings. */
export function log(text: string, label = ''): void {
  clearBar();
  process.stderr.write(`${label}${safe(text)}\n`);
}

/** To stdout: the result. */
export function print(...lines: (string | false | undefined)[]): void {
  clearBar();
  process.stdout.write(`${safe(lines.filter((line) => typeof line === 'string').join('\n'))}\n`);
}

export function printJson(value: unknown): void {
  clearBar();
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export function warn(message: string): void {
  log(message, paint(33, 'warning: '));
}

function showProgress({ phase, done, total, detail }: Progress): void {
  const now = performance.now();
  if (phase === last.phase && now - last.at < (isInteractive ? REDRAW_MS : PLAIN_LINE_MS)) return;
  const isNew = phase !== last.phase;
  last = { phase, at: now };
  const count = done !== undefined && total ? `${groupDigits(done)}/${groupDigits(total)}` : '';
  const aside = detail ? ` (${detail})` : '';
  if (!isInteractive) {
    log(`${isNew || !count ? `${phase}…` : `${phase}: ${count}`}${aside}`);
    return;
  }
  const filled = count ? Math.round((BAR_WIDTH * (done ?? 0)) / (total ?? 1)) : 0;
  const line = count ? `${phase} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${count}` : `${phase}…`;
  process.stderr.write(`\r\x1b[K${safe(line + aside).slice(0, (process.stderr.columns || 80) - 1)}`);
  barShown = true;
}

export function showProblems(problems: Problem[]): void {
  for (const problem of problems.slice(0, MAX_PROBLEMS)) warn(describeProblem(problem));
  if (problems.length > MAX_PROBLEMS)
    warn(`and ${groupDigits(problems.length - MAX_PROBLEMS)} more; --json lists them all.`);
}

export function showError(error: unknown): void {
  const isOurs = error instanceof PinpressError;
  if (isOurs) showProblems(problemsToList(error));
  const lines = isOurs
    ? [error.message, error.remedy]
    : [(error as Error)?.stack ?? error, 'This is a fault in pinpress itself; please report it with the lines above.'];
  log(lines.filter(Boolean).join('\n'), paint(31, 'error: '));
}

/** For `--json`. The diagnostics end with the error itself, after whatever led to it. */
export function printFailure(thrown: unknown): void {
  const error = thrown instanceof PinpressError ? thrown : pinpressError('internal', messageOf(thrown));
  const { code, file, line, message, remedy, problems } = error;
  const report = error instanceof PublishError ? error.report : undefined;
  const found = report?.diagnostics ?? problems.map(asDiagnostic);
  const diagnostics = [...found, ...error.diagnostics, { code, file, line, message }];
  printJson({ problems, ...report, diagnostics, error: { code, file, line, message, remedy } });
}

const stopping = new AbortController();

/** Fires on the first SIGINT or SIGTERM. A second one ends the process at once, which no stored file minds. */
export const stopSignal: AbortSignal = stopping.signal;

export function listenForSignals(): void {
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () =>
      stopSignal.aborted
        ? process.exit(1)
        : stopping.abort(pinpressError('stopped', 'Stopped.', 'Run the command again to carry on from here.')),
    );
  }
}

export const observer: Observer = {
  onProgress: showProgress,
  onWarning: warn,
  onNotice: (message) => log(message),
  signal: stopSignal,
};
