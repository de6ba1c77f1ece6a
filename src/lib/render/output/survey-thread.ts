// The entry of the thread that looks over a large output folder while the main one reads the archive.
import { parentPort, workerData } from 'node:worker_threads';
import { surveyOutput } from './survey.ts';

parentPort?.postMessage(surveyOutput(workerData.dir, workerData.themeFiles));
