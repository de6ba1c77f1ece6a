import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { PinpressError } from '../../src/lib/support/errors.ts';
import { ThreadPool } from '../../src/lib/support/thread-pool.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

const WORKER = `
import { parentPort, threadId } from 'node:worker_threads';
parentPort.on('message', ({ id, task }) => {
  if (task === 'throw') throw new Error('broken');
  if (task === 'exit') process.exit(3);
  while (task === 'spin');
  parentPort.postMessage({ id, result: { task, threadId } });
});
parentPort.postMessage('ready');
`;

let pool: ThreadPool<unknown, { task: unknown; threadId: number }>;
afterEach(() => pool.close());

function openPool(workers: number, signal?: AbortSignal): void {
  const script = path.join(writeFiles(tempDir(), { 'worker.mjs': WORKER }), 'worker.mjs');
  pool = new ThreadPool({ script, describeCrash: (reason) => new PinpressError(reason), waitForWorkers: true, signal });
  pool.growTo(workers);
}

test('without workers, a task is handed back', async () => {
  openPool(0);
  expect(await pool.offer(1)).toBeUndefined();
});

test('each task gets its own result, and the workers and the caller all get a share', async () => {
  openPool(2);
  const tasks = Array.from({ length: 20_000 }, (_, index) => index);
  const results = await Promise.all(tasks.map((task) => pool.offer(task)));
  expect(results.filter((result, index) => result && result.task !== index)).toEqual([]);
  expect(new Set(results.map((result) => result?.threadId)).size).toBe(3);
});

test.each([
  ['throw', 'broken'],
  ['exit', 'it ended with code 3'],
])('a worker that does %s fails its tasks and all later ones', async (task, reason) => {
  openPool(1);
  await expect(pool.offer(task)).rejects.toThrow(reason);
  await expect(pool.offer(1)).rejects.toThrow(reason);
});

test('an abort ends a worker in the middle of a task', async () => {
  const controller = new AbortController();
  openPool(1, controller.signal);
  await pool.offer(1);
  const spinning = pool.offer('spin');
  controller.abort(new Error('stopped by the user'));
  await expect(spinning).rejects.toThrow('stopped by the user');
});
