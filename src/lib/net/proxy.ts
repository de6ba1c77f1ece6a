import net from 'node:net';
import { usageError } from '../support/errors.ts';
import { withoutBrackets } from './addresses.ts';

const LOOPBACK = /^(.+\.)?localhost\.?$|^127(\.\d+){3}$|^0\.0\.0\.0$|^::1?$|^::ffff:7f[\da-f]{2}:/;
const HOST_AND_PORT = /^(?:\[(?<ipv6>.+)\]|(?<name>[^:]+))(?::(?<port>\d+))?$/;

function isInSubnet(host: string, subnet: string): boolean {
  const [base = '', bits] = subnet.split('/');
  const version = net.isIP(host);
  if (!version || version !== net.isIP(base) || !(Number(bits) <= (version === 4 ? 32 : 128))) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new net.BlockList();
  list.addSubnet(base, Number(bits), family);
  return list.check(host, family);
}

/** Whether one entry of `NO_PROXY` covers a host. A name covers its subdomains. */
function covers(entry: string, host: string, port: string): boolean {
  if (entry === '*' || entry === host) return true;
  if (/\/\d+$/.test(entry)) return isInSubnet(host, entry);
  const listed = HOST_AND_PORT.exec(entry)?.groups;
  const name = (listed?.ipv6 ?? listed?.name)?.replace(/^\*?\./, '');
  if (!name || (listed?.port && listed.port !== port)) return false;
  return host === name || host.endsWith(`.${name}`);
}

/** The proxy that `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY` give for a URL. This machine is always reached directly. */
export function proxyFor(address: string | URL, env: NodeJS.ProcessEnv = process.env): URL | undefined {
  const read = (name: string): string | undefined => (env[name.toLowerCase()] ?? env[name])?.trim();
  const url = new URL(address);
  const isSecure = url.protocol === 'https:';
  const variable = isSecure && read('HTTPS_PROXY') ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const value = read(variable);
  const host = withoutBrackets(url.hostname);
  if (!value || LOOPBACK.test(host)) return undefined;

  const port = url.port || (isSecure ? '443' : '80');
  const exempt = (read('NO_PROXY') ?? '').toLowerCase().split(/[\s,]+/);
  if (exempt.some((entry) => covers(entry, host, port))) return undefined;

  const proxy = value.includes('://') ? value : `http://${value}`;
  if (/^(https?|socks5?):/i.test(proxy) && URL.canParse(proxy)) return new URL(proxy);
  // The value is not repeated, as it may hold a password.
  throw usageError('bad-proxy', `${variable} is not the URL of a proxy.`, 'Write it as http://HOST:PORT, or unset it.');
}
