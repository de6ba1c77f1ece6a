// The entry of the worker threads that render posts.
import { parentPort } from 'node:worker_threads';
import type { WorkerMessage } from '../support/thread-pool.ts';
import { type Composed, type ComposeRequest, compose } from './compose.ts';

/** A text names a file that is not attached to it, and only the main thread can read the archive. */
class NeedsArchive extends Error {}

const post = (message: WorkerMessage<Composed>): void => parentPort?.postMessage(message);

async function composeOrDecline(request: ComposeRequest): Promise<Composed | undefined> {
  try {
    return await compose(request, { fetchFiles: () => Promise.reject(new NeedsArchive()) });
  } catch (error) {
    if (error instanceof NeedsArchive) return undefined;
    throw error;
  }
}

/** Thrown outside the promise, since a user's NODE_OPTIONS can make an unhandled rejection only a warning. */
function crash(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

parentPort?.on('message', ({ id, task }: { id: number; task: ComposeRequest }) => {
  composeOrDecline(task)
    .then((result) => post({ id, result }))
    .catch(crash);
});
post('ready');
