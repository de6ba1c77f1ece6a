import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { lockAddress, withLock } from '../../src/lib/storage/lock.ts';
import { pretendPlatform } from '../helpers/disks.ts';
import { start, tempDir } from '../helpers/workspace.ts';

/** Starts a process that takes this machine for `platform`, and runs `code` with `withLock` in reach. */
function contender(platform, code) {
  const program = `const { withLock } = await import(${JSON.stringify(path.join(PACKAGE_DIR, 'src/lib/storage/lock.ts'))});
    Object.defineProperty(process, 'platform', { value: '${platform}' });
    ${code}`;
  const running = start(process.execPath, ['--import=tsx', '--input-type=module', '-e', program], { cwd: PACKAGE_DIR });
  onTestFinished(() => void running.child.kill('SIGKILL'));
  return running;
}

async function holder(platform, subject) {
  const running = contender(
    platform,
    `await withLock('${subject}', () => new Promise(() => { console.log('held'); setInterval(() => {}, 1e6); }));`,
  );
  await expect.poll(() => running.output.stdout, { timeout: 60_000 }).toBe('held\n');
  return running;
}

/** Each caller hears of its call later than the one before, as if it had lost the processor just then. */
function delayAnswers() {
  const { connect } = net;
  let calls = 0;
  const spy = vi.spyOn(net, 'connect').mockImplementation((...args) => {
    const socket = connect(...args);
    const emit = socket.emit.bind(socket);
    const delay = calls < 8 ? 60 * calls++ : 0;
    socket.emit = (...event) => Boolean(setTimeout(emit, delay, ...event));
    return socket;
  });
  onTestFinished(() => spy.mockRestore());
}

// On Linux, the sockets that macOS would use are real ones too.
describe.skipIf(process.platform !== 'linux').each(['linux', 'darwin'])('a lock as on %s', (platform) => {
  test('has one owner at a time, also when many find it abandoned at once', async () => {
    const subject = tempDir();
    const abandoned = await holder(platform, subject);
    abandoned.child.kill('SIGKILL');
    await abandoned.done;

    pretendPlatform(platform);
    delayAnswers();
    let inside = 0;
    const seen = [];
    const work = async () => {
      seen.push(++inside);
      await new Promise((resolve) => setTimeout(resolve, 200));
      inside--;
    };
    await Promise.all(Array.from({ length: 8 }, () => withLock(subject, work)));
    expect(seen).toEqual(Array(8).fill(1));
    const name = path.basename(lockAddress(subject, 'darwin'));
    expect(fs.readdirSync('/tmp').filter((file) => file.startsWith(name))).toEqual([]);
  });

  test('keeps processes apart while their owners die', async () => {
    const subject = tempDir();
    const first = await holder(platform, subject);
    const code = `const fs = await import('node:fs');
      await withLock('${subject}', async () => {
        fs.mkdirSync('${subject}/inside');
        await new Promise((resolve) => setTimeout(resolve, 100));
        fs.rmdirSync('${subject}/inside');
        process.kill(process.pid, 'SIGKILL');
      }, { onWait: () => console.log('waiting') });`;
    const waiters = Array.from({ length: 5 }, () => contender(platform, code));
    await expect.poll(() => waiters.every(({ output }) => output.stdout), { timeout: 60_000 }).toBe(true);
    first.child.kill('SIGKILL');
    for (const { done } of waiters) expect(await done).toMatchObject({ signal: 'SIGKILL', stderr: '' });
    pretendPlatform(platform);
    expect(await withLock(subject, async () => 'free')).toBe('free');
  });

  test('is not held up by a waiter that was suspended', async () => {
    const subject = tempDir();
    const owner = await holder(platform, subject);
    owner.child.kill('SIGSTOP');
    const waiter = contender(
      platform,
      `await withLock('${subject}', async () => {}, { onWait: () => console.log('waiting') });`,
    );
    await expect.poll(() => waiter.output.stdout, { timeout: 60_000 }).toBe('waiting\n');
    waiter.child.kill('SIGSTOP');
    owner.child.kill('SIGKILL');
    await owner.done;
    pretendPlatform(platform);
    expect(await withLock(subject, async () => 'taken', { signal: AbortSignal.timeout(60_000) })).toBe('taken');
  });

  test('is kept by an owner that does not answer, and the wait for it can be stopped', async () => {
    const subject = tempDir();
    const { child, done } = await holder(platform, subject);
    child.kill('SIGSTOP');
    pretendPlatform(platform);
    const stop = new AbortController();
    const waiting = withLock(subject, async () => 'taken', { onWait: () => stop.abort(), signal: stop.signal });
    await expect(waiting).rejects.toMatchObject({ name: 'AbortError' });
    child.kill('SIGKILL');
    await done;
    expect(await withLock(subject, async () => 'taken')).toBe('taken');
  });
});
