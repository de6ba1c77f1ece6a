// The entry of the worker thread that scans a large output folder while the main one reads the archive.
import { parentPort, workerData } from 'node:worker_threads';
import { survey } from './survey.ts';

parentPort?.postMessage(survey(workerData));
