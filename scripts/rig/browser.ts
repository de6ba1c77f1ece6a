import { type Browser, chromium } from 'playwright-core';

/** Chromium that can reach loopback and nothing else. */
export function launchChromium(executablePath: string, ...args: string[]): Promise<Browser> {
  const loopbackOnly = '--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
  return chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--no-proxy-server', loopbackOnly, ...args],
  });
}
