import path from 'node:path';
import sharp from 'sharp';
import { afterAll, onTestFinished } from 'vitest';
import { launchChromium } from '../../scripts/rig/browser.ts';
import { Kubo } from '../../scripts/rig/kubo.ts';
import { serve } from '../../scripts/rig/servers.ts';
import { Misses } from '../../src/lib/archive/misses.ts';
import { Reader } from '../../src/lib/archive/reader.ts';
import { limitsSchema } from '../../src/lib/config/limits.ts';
import { keyOf } from '../../src/lib/ipfs/cid.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import { Store } from '../../src/lib/storage/store.ts';
import { UnavailableError } from '../../src/lib/support/errors.ts';
import { tempDir, tools } from './workspace.ts';

/** A server that lasts as long as the test. */
export async function server(handler) {
  const running = await serve(handler);
  onTestFinished(running.close);
  return running;
}

export async function startKubo(config = {}, flags = undefined, env = {}) {
  const kubo = new Kubo(tools.kubo, path.join(tempDir(), 'repo'), env);
  onTestFinished(() => kubo.stop());
  return kubo.start(config, flags);
}

/** Recursive pins as `{ cid: name }`. */
export async function pinsOf(kubo) {
  const { Keys = {} } = JSON.parse(await kubo.run('pin', 'ls', '--type=recursive', '--names', '--enc=json'));
  // Kubo pins the empty folder itself.
  delete Keys.QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn;
  return Object.fromEntries(Object.entries(Keys).map(([cid, { Name }]) => [cid, Name]));
}

/** One Chromium for a test file. Each page lasts as long as its test, and notes what goes wrong in `faults`. */
export function useChromium(...args) {
  let browser;
  afterAll(async () => (await browser)?.close());
  return async (options = {}) => {
    browser ??= launchChromium(tools.chromium, ...args);
    const page = await (await browser).newPage(options);
    const faults = [];
    page
      .context()
      .on(
        'requestfailed',
        (request) => request.failure()?.errorText !== 'net::ERR_ABORTED' && faults.push(`failed: ${request.url()}`),
      );
    page
      .context()
      .on('response', (response) => response.status() >= 400 && faults.push(`${response.status()}: ${response.url()}`));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    onTestFinished(() => page.close());
    return Object.assign(page, { faults });
  };
}

/** Reads straight from an archive in memory. `asked` lists every block that was wanted. */
export function readerOver(archive, limits = {}) {
  const asked = [];
  const get = async (cid) => {
    asked.push(cid.toString());
    const block = archive.blocks.get(keyOf(cid));
    if (!block) throw new UnavailableError(cid.toString(), 'absent');
    return block.bytes;
  };
  const context = {
    blocks: { get, hasLocally: () => false },
    limits: limitsSchema.parse(limits),
    memo: new Store(),
    misses: new Misses(new Cache('unused'), undefined),
    knownUnavailable: new Map(),
    hidden: new Set(),
  };
  return Object.assign(new Reader(context), { asked });
}

export const picture = (width, height, background = '#468') =>
  sharp({ create: { width, height, channels: 3, background } });
