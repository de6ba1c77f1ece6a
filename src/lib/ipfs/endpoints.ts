import os from 'node:os';
import path from 'node:path';
import { UsageError } from '../support/errors.ts';
import { readIfPresent } from '../support/files.ts';
import { oneLine, printable } from '../support/text.ts';

const MULTIADDR = /^\/(ip4|ip6|dns[46]?)\/([^/]+)\/tcp\/(\d+)(\/https|\/tls\/http|\/http)?\/?$/;

/** Checks an address that the user gave, and drops its closing slash. */
export function parseHttpUrl(text: string, flag: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    const shown = text.replace(/[^/]*@/, '');
    throw new UsageError(
      `${flag} needs an http:// or https:// address, not "${shown}".`,
      'Give the whole URL, with its scheme.',
    );
  }
  if (url.username || url.password || url.search) {
    throw new UsageError(
      `The address given to ${flag} has a password or a query in it.`,
      'Secrets come from the environment only: PINPRESS_KUBO_AUTH, PINPRESS_UPLOAD_TOKEN or PINPRESS_PIN_TOKEN.',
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

/** The header for a secret written as Kubo's `AuthSecret` is: `bearer:TOKEN`, `basic:USER:PASSWORD`, or a bare token. */
export function authorization(secret: string | undefined): Record<string, string> {
  const value = secret?.trim();
  if (!value) return {};
  // An invalid header would be quoted, secret and all, in the HTTP client's error.
  if (/[^ -~]/.test(value))
    throw new UsageError('A token in the environment holds a line break or another character that HTTP forbids.');
  if (!value.startsWith('basic:')) return { authorization: `Bearer ${value.replace(/^bearer:/, '')}` };
  const credentials = value.slice('basic:'.length);
  return {
    authorization: `Basic ${credentials.includes(':') ? Buffer.from(credentials).toString('base64') : credentials}`,
  };
}

/** Servers sometimes quote the credentials that they refuse. */
export function withoutSecret(text: string, secret: string | undefined): string {
  if (!secret?.trim()) return text;
  const asSent = authorization(secret).authorization?.split(' ')[1];
  const tokenOrPassword = secret.trim().split(':').pop();
  let cleaned = text;
  for (const form of [asSent, tokenOrPassword]) if (form) cleaned = cleaned.replaceAll(form, '[hidden]');
  return cleaned;
}

/** A server's words, fit for a log. `secretName` is the environment variable whose value it was sent. */
export function quoteServer(text: string, secretName: string): string {
  return oneLine(printable(withoutSecret(text, process.env[secretName]))).slice(0, 300);
}
