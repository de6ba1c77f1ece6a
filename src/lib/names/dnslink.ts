import dns from 'node:dns/promises';
import { KuboRpc } from '../ipfs/kubo-rpc.ts';
import { messageOf, pinpressError } from '../support/errors.ts';
import { resolveWithKubo } from './ipns.ts';
import type { NameSources } from './name-sources.ts';
import { endpointsOf } from './name-sources.ts';
import { parseAddress } from './source.ts';

async function fromDns(domain: string, { timeoutMs, signal }: NameSources): Promise<string> {
  const resolver = new dns.Resolver({ timeout: Math.ceil(timeoutMs / 3), tries: 2 });
  resolver.setServers(dns.getServers());
  const cancel = (): void => resolver.cancel();
  signal?.addEventListener('abort', cancel);
  const records = await resolver
    .resolveTxt(`_dnslink.${domain}`)
    .finally(() => signal?.removeEventListener('abort', cancel));
  const values = records.flatMap((parts) => /^dnslink=(\/ip[fn]s\/\S+|\w+)\s*$/.exec(parts.join(''))?.[1] ?? []);
  const [value, other] = new Set(values.filter((text) => parseAddress(text)));
  if (!value) throw new Error('it has no valid dnslink= record');
  if (other) throw new Error('it has more than one dnslink= record');
  return value;
}

/** The path in a domain's DNSLink record. Kubo is asked first, as it may know of resolvers that the system does not. */
export async function lookUpDomain(domain: string, sources: NameSources): Promise<string> {
  const { network, timeoutMs, signal } = sources;
  const reasons: string[] = [];
  const nodes = (await endpointsOf(sources)).filter(({ kind }) => kind === 'kubo');
  const resolvers = nodes.map(({ address }) => ({
    name: address,
    resolve: () => resolveWithKubo(new KuboRpc(address, { ...network.patience, timeoutMs, signal }), domain),
  }));
  resolvers.push({ name: 'DNS', resolve: () => fromDns(domain, sources) });
  for (const { name, resolve } of resolvers) {
    try {
      return await resolve();
    } catch (error) {
      signal?.throwIfAborted();
      reasons.push(`${name}: ${messageOf(error)}`);
    }
  }
  throw pinpressError(
    'name-not-resolved',
    `${domain} is no file or folder here, and did not resolve as a DNSLink domain (${reasons.join('; ')}).`,
    `Check the path, or the TXT record at _dnslink.${domain}.`,
  );
}
