// Windows, and a disk shared from it, will not replace a file that another program has open. A virus scanner or a
// server lets go in a moment, so a refusal is tried again.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, pinpressError } from './errors.ts';

const MAY_BE_IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [10, 40, 150, 300, 500, 1000, 1000, 1000, 1000];

/** Renames, and after each refusal yields how long to wait. */
function* attempts(from: string, to: string): Generator<number> {
  for (const wait of [...WAITS_MS, undefined]) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!MAY_BE_IN_USE.includes(errorCode(error) ?? '')) throw error;
      if (wait === undefined)
        throw pinpressError(
          'disk-fault',
          `${to} could not be written (${errorCode(error)}): another program has it open, or you may not change it.`,
          'Close that program or fix the permissions, then run the command again.',
          { file: to },
        );
      yield wait;
    }
  }
}

/** Waits without blocking, since the file may be open in this very process, as under `dev`. */
export async function rename(from: string, to: string): Promise<void> {
  for (const wait of attempts(from, to)) await sleep(wait);
}

export function renameSync(from: string, to: string): void {
  for (const wait of attempts(from, to)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
}
