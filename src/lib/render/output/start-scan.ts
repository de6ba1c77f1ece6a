import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { BUILD_DIR } from '../../config/installation.ts';
import { addedPathsIn, RECORD_FILE } from '../../site/record.ts';
import { readInSite } from './guard.ts';
import { type Survey, type SurveyOrder, survey } from './survey.ts';

/** Below this many files, starting a thread costs more than it saves. */
const MIN_FILES_FOR_WORKER = 3000;

/** Surveys the output folder, in a worker thread if it is expected to be large. */
export async function startScan(dir: string, shelf: SurveyOrder['shelf'], expectedFiles: number): Promise<Survey> {
  const order: SurveyOrder = { dir, shelf, added: addedPathsIn(readInSite(dir, RECORD_FILE)) };
  if (expectedFiles < MIN_FILES_FOR_WORKER) return survey(order);
  const worker = new Worker(path.join(BUILD_DIR, 'scan-worker.js'), { workerData: order, execArgv: [] });
  // The thread's error is a copy, so a part that the cache lost just now is met again in this one.
  const [result] = await once(worker, 'message').catch(() => [survey(order)]);
  return result;
}
