// Keeps an address that a stranger gave from leading to this machine or its local network.
import dns from 'node:dns';
import net, { type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';

/** A URL has an IPv6 address in brackets, and a socket wants it without. */
export const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

/** False for loopback, private, link-local and every other special range, also when wrapped in IPv6. */
export function isPublicIp(ip: string): boolean {
  return net.isIP(ip) !== 0 && ipaddr.isValid(ip) && ipaddr.process(ip).range() === 'unicast';
}

/** True for an IP address that is not public. A name needs `publicLookup`, since it can lead anywhere. */
export function isPrivateLiteral(host: string): boolean {
  const bare = withoutBrackets(host);
  return net.isIP(bare) !== 0 && !isPublicIp(bare);
}

/** A `lookup` for `net.connect` that gives public addresses only. It checks the very answer that is then dialled. */
export const publicLookup: LookupFunction = (host, options, callback) => {
  dns.lookup(host, { ...options, all: true }, (error, found) => {
    const addresses = error ? [] : found.filter(({ address }) => isPublicIp(address));
    const [first] = addresses;
    if (!first) callback(error ?? new Error(`${host} leads to no public address`), []);
    else if (options.all) callback(null, addresses);
    else callback(null, first.address, first.family);
  });
};

/** True where a host that the user named is on this machine or its local network. */
export async function isPrivateHost(host: string): Promise<boolean> {
  const found = await dns.promises.lookup(withoutBrackets(host), { all: true }).catch(() => []);
  return found.length > 0 && found.every(({ address }) => !isPublicIp(address));
}
