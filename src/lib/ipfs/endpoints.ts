import os from 'node:os';
import path from 'node:path';
import { usageError } from '../support/errors.ts';
import { readIfPresent } from '../support/files.ts';

export const KUBO_SECRET = 'PINPRESS_KUBO_AUTH';

const MULTIADDR = /^\/(ip4|ip6|dns[46]?)\/([^/]+)\/tcp\/(\d+)(\/https|\/tls\/http|\/http)?\/?$/;

/** Checks an address that the user gave, and drops its closing slash. */
export function parseHttpUrl(text: string, flag: string, secretName = KUBO_SECRET): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    const shown = text.replace(/[^/]*@/, '');
    throw usageError(
      'bad-usage',
      `${flag} needs an http:// or https:// address, not "${shown}".`,
      'Give the whole URL, with its scheme.',
    );
  }
  if (url.username || url.password || url.search) {
    throw usageError(
      'bad-usage',
      `The address given to ${flag} has a password or a query in it.`,
      `Secrets come from the environment only, such as ${secretName}.`,
    );
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** Kubo's RPC address, from a multiaddr or a URL. */
export function parseKubo(text: string, flag: string): string {
  const [, protocol, host, port, scheme = '/http'] = MULTIADDR.exec(text) ?? [];
  if (host) {
    const urlScheme = scheme === '/http' ? 'http' : 'https';
    const urlHost = protocol === 'ip6' ? `[${host}]` : host;
    return `${urlScheme}://${urlHost}:${port}/api/v0`;
  }
  return `${parseHttpUrl(text, flag).replace(/\/api\/v0$/, '')}/api/v0`;
}

/** A running daemon leaves its address in its repository, which is where the `ipfs` command looks too. */
export function localKubo(): string {
  const repository = process.env.IPFS_PATH || path.join(os.homedir(), '.ipfs');
  const written = readIfPresent(path.join(repository, 'api'))?.toString().trim() ?? '';
  return parseKubo(MULTIADDR.test(written) ? written : '/ip4/127.0.0.1/tcp/5001', '--from');
}
