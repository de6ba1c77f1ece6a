import { spawn } from 'node:child_process';
import { withDeadline } from '../support/concurrency.ts';
import { messageOf, PinpressError } from '../support/errors.ts';

const KILL_AFTER_MS = 3000;

/** Runs the user's shell command. Its output goes to stderr, which keeps stdout for reports. */
export function runCommand(
  command: string,
  variables: Record<string, string>,
  timeoutMs: number,
  parent?: AbortSignal,
): Promise<void> {
  return withDeadline(timeoutMs, [parent], (signal) => {
    signal.throwIfAborted();
    const hasGroups = process.platform !== 'win32';
    // In a process group of its own, so that stopping it stops what the shell started too.
    const child = spawn(command, {
      shell: true,
      env: { ...process.env, ...variables },
      stdio: ['ignore', 2, 2],
      detached: hasGroups,
    });
    const send = (name: NodeJS.Signals): void => {
      if (child.pid && child.exitCode === null && child.signalCode === null)
        process.kill(hasGroups ? -child.pid : child.pid, name);
    };
    signal.addEventListener('abort', () => {
      send('SIGTERM');
      setTimeout(send, KILL_AFTER_MS, 'SIGKILL').unref();
    });
    return new Promise<void>((resolve, reject) => {
      child.on('error', reject);
      child.on('exit', (code, killedBy) => {
        const why = signal.aborted
          ? `was stopped (${messageOf(signal.reason)})`
          : `ended with ${killedBy ?? `exit code ${code}`}`;
        if (code === 0) resolve();
        else reject(new PinpressError(`The --exec command ${why}.`, 'It is run again until it succeeds.'));
      });
    });
  });
}
