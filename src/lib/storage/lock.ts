// A lock is a listening socket, because the system frees that the moment its owner dies, where a lock file would have
// to be waited out.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../support/errors.ts';
import { listFolder } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';

type Release = () => Promise<void>;

const RETRY_MS = 100;
const QUIET_WAIT_MS = 250;

/** The same for every process of this machine. Not under `TMPDIR`, which on macOS a terminal has and a cron job has not. */
export function lockAddress(subject: string, platform: NodeJS.Platform = process.platform): string {
  const name = `pinpress-${fingerprint(subject)}`;
  if (platform === 'linux') return `\0${name}`;
  return platform === 'win32' ? `\\\\.\\pipe\\${name}` : `/tmp/${name}.sock`;
}

/** Nothing where the address is in use. */
function listen(address: string, options: net.ListenOptions = {}): Promise<Release | undefined> {
  return new Promise((resolve, reject) => {
    const server = net.createServer((socket) => socket.destroy()).unref();
    const release: Release = () => new Promise((closed) => server.close(() => closed()));
    server.once('error', (error) => (errorCode(error) === 'EADDRINUSE' ? resolve(undefined) : reject(error)));
    server.listen({ path: address, exclusive: true, ...options }, () => resolve(release));
  });
}

/** Nothing where the socket is abandoned. Otherwise, a promise of the moment at which its owner hangs up. */
function call(file: string, signal: AbortSignal | undefined): Promise<{ hungUp: Promise<void> } | undefined> {
  return new Promise((resolve) => {
    const socket = net.connect({ path: file, ...(signal && { signal }) }).resume();
    const answer = { hungUp: new Promise<void>((closed) => socket.on('close', () => closed())) };
    socket.on('connect', () => resolve(answer));
    socket.on('error', (error) =>
      resolve(['ECONNREFUSED', 'ENOENT'].includes(errorCode(error) ?? '') ? undefined : answer),
    );
  });
}

/**
 * Where a socket is a file, it outlives a killed owner, and two waiters that shared its name could each remove the
 * other's. So each shows a socket of its own and then looks for others, and has the lock only if none answers.
 */
async function listenAlone(address: string, signal: AbortSignal | undefined): Promise<Release | undefined> {
  const id = randomBytes(8).toString('hex');
  const [unlisted, own] = [`${address}-${id}`, `${address}.${id}`];
  const close = await listen(unlisted, { writableAll: true });
  if (!close) return undefined;
  // Only once it answers, or it could be taken for abandoned.
  fs.renameSync(unlisted, own);
  const release: Release = () => {
    fs.rmSync(own, { force: true });
    return close();
  };
  const folder = path.dirname(address);
  for (const other of listFolder(folder).map((name) => path.join(folder, name))) {
    if (other === own || !other.startsWith(`${address}.`)) continue;
    const answer = await call(other, signal);
    if (answer) {
      await release();
      // One call at a time: macOS refuses those that pile up at a busy owner, as if it were dead.
      await answer.hungUp;
      return undefined;
    }
    // Another user's cannot be removed, and does no harm.
    await fs.promises.unlink(other).catch(() => {});
  }
  return release;
}

async function acquire(address: string, signal: AbortSignal | undefined): Promise<Release> {
  for (;;) {
    const release = await (address.endsWith('.sock') ? listenAlone(address, signal) : listen(address));
    if (release) return release;
    // Unequal waits part two who gave way to each other.
    await sleep(RETRY_MS * (0.5 + Math.random()), undefined, { signal });
  }
}

/** Runs `work` while nobody else on this machine holds the lock on `subject`. */
export async function withLock<T>(
  subject: string,
  work: () => Promise<T>,
  { onWait, signal }: { onWait?: () => void; signal?: AbortSignal | undefined } = {},
): Promise<T> {
  const waiting = setTimeout(() => onWait?.(), QUIET_WAIT_MS);
  const release = await acquire(lockAddress(subject), signal).finally(() => clearTimeout(waiting));
  try {
    return await work();
  } finally {
    await release();
  }
}
