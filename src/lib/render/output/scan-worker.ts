// The entry of the worker thread that scans a large output folder while the main one reads the archive.
import { parentPort, workerData } from 'node:worker_threads';
import { Cache } from '../../storage/cache.ts';
import { type ScanOrder, scanOutput } from './scan.ts';
import { outputStore } from './site-tree.ts';

const order: ScanOrder = workerData;
parentPort?.postMessage(scanOutput(order, outputStore(new Cache(order.cacheDir), order.storeName)));
