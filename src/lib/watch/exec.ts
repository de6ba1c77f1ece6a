import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { withDeadline } from '../support/concurrency.ts';
import { messageOf, pinpressError } from '../support/errors.ts';
import { orNothing } from '../support/or-nothing.ts';

const KILL_AFTER_MS = 3000;
const POLL_MS = 50;

/** False where the group has no process left. */
function signalGroup(leader: number, name: NodeJS.Signals | 0): boolean {
  return orNothing(() => process.kill(-leader, name)) ?? false;
}

/** Stops the shell and all that it started, which may outlive it. */
async function stopTree(shell: ChildProcess): Promise<void> {
  const { pid } = shell;
  if (!pid) return;
  if (process.platform === 'win32') {
    // By its full path, since Windows looks in the working folder first.
    const taskkill = path.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
    await promisify(execFile)(taskkill, ['/pid', String(pid), '/t', '/f']).catch(() => shell.kill());
    return;
  }
  signalGroup(pid, 'SIGTERM');
  for (let waited = 0; waited < KILL_AFTER_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
    if (!signalGroup(pid, 0)) return;
  }
  signalGroup(pid, 'SIGKILL');
}

/** Runs the user's shell command. Its output goes to stderr, which keeps stdout for reports. */
export function runCommand(
  command: string,
  variables: Record<string, string>,
  timeoutMs: number,
  parent?: AbortSignal,
): Promise<void> {
  return withDeadline(timeoutMs, [parent], async (signal) => {
    signal.throwIfAborted();
    const shell = spawn(command, {
      shell: true,
      env: { ...process.env, ...variables },
      stdio: ['ignore', 2, 2],
      // A process group of its own. Windows has none, and would open a window.
      detached: process.platform !== 'win32',
    });
    let stopping: Promise<void> | undefined;
    const stop = (): void => {
      stopping = stopTree(shell);
    };
    signal.addEventListener('abort', stop);
    const [code, killedBy] = await once(shell, 'exit').finally(() => signal.removeEventListener('abort', stop));
    await stopping;
    if (code === 0) return;
    const why = stopping
      ? `was stopped (${messageOf(signal.reason)})`
      : `ended with ${killedBy ?? `exit code ${code}`}`;
    throw pinpressError('exec-failed', `The --exec command ${why}.`, 'It is run again until it succeeds.');
  });
}
