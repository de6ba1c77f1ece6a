import type { Network } from '../ipfs/network.ts';
import type { Endpoint } from '../ipfs/sources/index.ts';

/** Whom one run may ask about names, and how. */
export interface NameSources {
  endpoints: Endpoint[];
  network: Network;
  /** A URL, or a peer's multiaddr. */
  nameServer: string | undefined;
  offline: boolean;
  acceptOlderRecord: boolean;
  timeoutMs: number;
  retries: number;
  signal?: AbortSignal | undefined;
}

export function canAskIpns({ endpoints, network }: NameSources): boolean {
  return endpoints.length > 0 || network.canDiscover;
}

/** The named sources, and the Kubo on this machine where that is wanted and answers. */
export async function endpointsOf({
  endpoints,
  network,
}: Pick<NameSources, 'endpoints' | 'network'>): Promise<Endpoint[]> {
  const address = await network.localKubo();
  return address ? [...endpoints, { kind: 'kubo', address }] : endpoints;
}
