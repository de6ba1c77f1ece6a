import type { Browser } from 'playwright-core';

/** Chromium that can reach loopback and nothing else. */
export async function launchChromium(executablePath: string, ...args: string[]): Promise<Browser> {
  // Slow to load, and most test files that share these helpers start no browser.
  const { chromium } = await import('playwright-core');
  const loopbackOnly = '--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
  return chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--no-proxy-server', loopbackOnly, ...args],
  });
}
