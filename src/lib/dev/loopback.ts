import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { errorCode, pinpressError, usageError } from '../support/errors.ts';

export interface Listening {
  url: string;
  port: number;
  close(): Promise<void>;
}

const FIRST_PORT = 4321;
const PORTS_TO_TRY = 20;
const MAX_PORT = 65_535;
const ANY_PORT = 0;

/** False where the port is taken. */
async function tryPort(server: http.Server, port: number): Promise<boolean> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
    return true;
  } catch (error) {
    if (errorCode(error) === 'EADDRINUSE') return false;
    if (errorCode(error) !== 'EACCES') throw error;
    throw pinpressError(
      'port-unavailable',
      `This user may not listen on port ${port}.`,
      'Choose one above 1023 with --port.',
    );
  }
}

/** With no `wanted` port, takes 4321 or the next that is free. */
export async function listenOnLoopback(handler: http.RequestListener, wanted: number | undefined): Promise<Listening> {
  if (wanted && wanted > MAX_PORT)
    throw usageError('bad-usage', `There is no port ${wanted}.`, `Give --port a number up to ${MAX_PORT}.`);
  const server = http.createServer(handler);
  const usual = Array.from({ length: PORTS_TO_TRY }, (_, index) => FIRST_PORT + index);
  for (const candidate of wanted === undefined ? [...usual, ANY_PORT] : [wanted]) {
    if (!(await tryPort(server, candidate))) continue;
    const { port } = server.address() as AddressInfo;
    return {
      url: `http://127.0.0.1:${port}/`,
      port,
      close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
    };
  }
  throw pinpressError('port-unavailable', `Port ${wanted} is in use.`, 'Choose another with --port.');
}
