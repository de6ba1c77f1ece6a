import merge from 'it-merge';
import type { CID } from 'multiformats/cid';
import { isPrivateLiteral } from '../../net/addresses.ts';
import { messageOf } from '../../support/errors.ts';
import type { Network } from '../network.ts';
import { hostOf, isOverTcp } from '../p2p/peer-address.ts';
import { gatewayAt } from '../sources/gateway.ts';
import { kuboAt } from '../sources/kubo.ts';
import { peerRemote } from '../sources/peer.ts';
import type { Discovery, Remote } from '../sources/source.ts';
import { BITSWAP_TRANSPORT, type ContentRouter, GATEWAY_TRANSPORT, type Provider } from './router.ts';

/** From each router, for one block. */
const MAX_PROVIDERS = 10;
const MAX_ADDRESSES = 12;
const HTTP_ADDRESS = /^\/(ip4|ip6|dns[46]?)\/([\w.:-]+)\/tcp\/(\d{1,5})\/(https|tls\/http|http)(?:\/p2p\/\w+)?$/;

function gatewayUrlOf(address: string): string | undefined {
  const [, protocol, host, port, scheme] = HTTP_ADDRESS.exec(address) ?? [];
  const url = `${scheme === 'http' ? 'http' : 'https'}://${protocol === 'ip6' ? `[${host}]` : host}:${port}`;
  return host && URL.canParse(url) ? new URL(url).origin : undefined;
}

/** The ways to fetch from a provider. A name that leads to a private address is refused later, as it is dialled. */
function remotesOf(provider: Provider, network: Network): Remote[] {
  const { id, protocols = [], mayBePrivate } = provider;
  const addresses = provider.addresses.filter((address) => mayBePrivate || !isPrivateLiteral(hostOf(address)));
  const offers = (transport: string): boolean => protocols.length === 0 || protocols.includes(transport);
  const overTcp = offers(BITSWAP_TRANSPORT) ? addresses.filter(isOverTcp).slice(0, MAX_ADDRESSES) : [];
  const urls = offers(GATEWAY_TRANSPORT) ? addresses.flatMap((address) => gatewayUrlOf(address) ?? []).slice(0, 2) : [];
  return [
    ...(overTcp.length > 0 ? [peerRemote({ id, addresses: overTcp, mayBePrivate }, network)] : []),
    ...urls.map((url) => gatewayAt(url, { publicOnly: !mayBePrivate })),
  ];
}

/** Finds who has a block, when the sources already known lack it: a Kubo on this machine, then routers and the DHT. */
export class ProviderDiscovery implements Discovery {
  readonly name: string;
  readonly #network: Network;

  constructor(network: Network) {
    this.#network = network;
    this.name = network.routingKey;
  }

  async *find(cid: CID, signal: AbortSignal): AsyncGenerator<Remote> {
    const network = this.#network;
    const localKubo = await network.localKubo();
    if (localKubo) yield kuboAt(localKubo);
    for (const peer of network.likelyProviders) yield peerRemote(peer, network);

    const routers = await network.contentRouters();
    if (routers.length === 0) return;
    const reasons: string[] = [];
    network.activity.searching(+1);
    try {
      yield* merge(...routers.map((router) => this.#ask(router, cid, signal, reasons)));
    } finally {
      network.activity.searching(-1);
    }
    if (reasons.length > 0) throw new Error(reasons.sort().join('; '));
  }

  /** Never throws: why a router gave nothing is added to `reasons`. */
  async *#ask(router: ContentRouter, cid: CID, signal: AbortSignal, reasons: string[]): AsyncGenerator<Remote> {
    let providers = 0;
    let usable = 0;
    try {
      for await (const provider of router.findProviders(cid, signal)) {
        const found =
          provider.addresses.length > 0 ? provider : await router.findPeer(provider.id, signal).catch(() => {});
        const remotes = remotesOf({ ...provider, ...found }, this.#network);
        yield* remotes;
        providers++;
        if (remotes.length > 0) usable++;
        if (usable === MAX_PROVIDERS || providers === MAX_PROVIDERS * 10) return;
      }
      const lack = providers > 0 ? 'no provider has a public TCP or HTTP address' : 'it knows no provider';
      if (usable === 0) reasons.push(`${router.address}: ${lack}`);
    } catch (error) {
      reasons.push(`${router.address}: ${messageOf(signal.aborted ? signal.reason : error)}`);
    }
  }
}
