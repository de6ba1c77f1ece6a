import fs from 'node:fs';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../support/errors.ts';
import { fingerprint } from '../support/hash.ts';

/** The same for every process of this machine. Not under `TMPDIR`, which on macOS a terminal has and a cron job has not. */
export function lockAddress(subject: string, platform: NodeJS.Platform = process.platform): string {
  const name = `pinpress-${fingerprint(subject)}`;
  if (platform === 'linux') return `\0${name}`;
  return platform === 'win32' ? `\\\\.\\pipe\\${name}` : `/tmp/${name}.sock`;
}

function listen(address: string): Promise<net.Server | undefined> {
  return new Promise((resolve, reject) => {
    const server = net.createServer((socket) => socket.destroy());
    server.once('error', (error) => (errorCode(error) === 'EADDRINUSE' ? resolve(undefined) : reject(error)));
    server.listen({ path: address, exclusive: true }, () => resolve(server.unref()));
  });
}

/** Where the address is a file, it outlives a killed owner; nobody answers on it then. */
function removeIfAbandoned(address: string): Promise<void> {
  return new Promise((resolve) => {
    const socket = net.connect(address, () => socket.destroy());
    socket.on('error', (error) => errorCode(error) === 'ECONNREFUSED' && fs.rmSync(address, { force: true }));
    socket.on('close', () => resolve());
  });
}

/**
 * Runs `work` while nobody else on this machine holds the lock on `subject`. The lock is a listening socket, because
 * the system frees that the moment its owner dies, where a lock file would have to be waited out.
 */
export async function withLock<T>(
  subject: string,
  work: () => Promise<T>,
  { onWait, signal }: { onWait?: () => void; signal?: AbortSignal | undefined } = {},
): Promise<T> {
  const address = lockAddress(subject);
  for (let attempt = 0; ; attempt++) {
    const server = await listen(address);
    if (server) return work().finally(() => new Promise((resolve) => server.close(resolve)));
    if (address.endsWith('.sock')) await removeIfAbandoned(address);
    if (attempt === 2) onWait?.();
    await sleep(100, undefined, { signal });
  }
}
