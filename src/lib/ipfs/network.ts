import { isPrivateHost } from '../net/addresses.ts';
import type { Patience } from '../net/http-client.ts';
import { lazily } from '../support/concurrency.ts';
import type { Observer } from '../support/events.ts';
import { NetworkActivity } from './activity.ts';
import { localKubo } from './endpoints.ts';
import { KuboRpc } from './kubo-rpc.ts';
import type { BitswapClient } from './p2p/bitswap-client.ts';
import type { Dht } from './p2p/dht.ts';
import type { P2pNode } from './p2p/node.ts';
import { hostOf, type Peer, parsePeer } from './p2p/peer-address.ts';
import { PUBLIC_BOOTSTRAP, PUBLIC_ROUTERS } from './routing/public-defaults.ts';
import { type ContentRouter, Router } from './routing/router.ts';

/** What the settings allow of the network. */
export interface NetworkPlan {
  routers: string[];
  bootstrap: Peer[];
  /** Peers that may well have the archive, though nobody named them as a source. */
  likelyProviders: Peer[];
  /** Ask a Kubo on this machine, if one answers. */
  triesLocalKubo: boolean;
  /** Failing that, use the public defaults. */
  mayUseDefaults: boolean;
}

export const NO_NETWORK: NetworkPlan = {
  routers: [],
  bootstrap: [],
  likelyProviders: [],
  triesLocalKubo: false,
  mayUseDefaults: false,
};

const LOCAL_KUBO_MS = 3000;
/** A look-up asks several servers at once, and does not wait long for one that is busy. */
const LONGEST_WAIT_MS = 5000;

/** The parts of the IPFS network that one run uses. Each is loaded, started or asked only when it is first needed. */
export class Network {
  readonly activity: NetworkActivity;
  /** For each request of a look-up. */
  readonly patience: Patience;
  readonly #plan: NetworkPlan;
  readonly #observer: Observer;
  readonly #started: Promise<{ stop(): Promise<void> }>[] = [];
  readonly #dhts = new Map<string, Promise<Dht[]>>();
  /** True once the public defaults have been taken up. */
  usesDefaults = false;

  constructor(plan: NetworkPlan, observer: Observer, retries = 0) {
    this.patience = { retries, longestWaitMs: LONGEST_WAIT_MS };
    this.#plan = plan;
    this.#observer = observer;
    this.activity = new NetworkActivity(observer.onProgress);
  }

  get likelyProviders(): Peer[] {
    return this.#plan.likelyProviders;
  }

  /** False where nobody could be asked who has a block. */
  get canDiscover(): boolean {
    const { routers, bootstrap, likelyProviders, triesLocalKubo } = this.#plan;
    return triesLocalKubo || routers.length + bootstrap.length + likelyProviders.length > 0;
  }

  /** Names whom that would be, for remembering what they did not know. */
  get routingKey(): string {
    return JSON.stringify(this.#plan);
  }

  /** The RPC address of the Kubo on this machine, if it is wanted and answers. */
  readonly localKubo: () => Promise<string | undefined> = lazily(async () => {
    if (!this.#plan.triesLocalKubo) return undefined;
    const address = localKubo();
    const rpc = new KuboRpc(address, { timeoutMs: LOCAL_KUBO_MS, signal: this.#observer.signal });
    return (await rpc.answers()) ? address : undefined;
  });

  readonly #routing: () => Promise<{ routers: Router[]; bootstrap: Peer[] }> = lazily(async () => {
    const { routers, bootstrap, mayUseDefaults } = this.#plan;
    if (!mayUseDefaults || (await this.localKubo()))
      return { routers: routers.map((address) => new Router(address, this.patience, { isNamed: true })), bootstrap };

    this.#observer.signal?.throwIfAborted();
    this.usesDefaults = true;
    const hosts = PUBLIC_ROUTERS.map((address) => new URL(address).host).join(', ');
    this.#observer.onNotice?.(
      `No Kubo runs here, so the public IPFS network is asked (${hosts} and the DHT). --offline forbids that.`,
    );
    return {
      routers: PUBLIC_ROUTERS.map((address) => new Router(address, this.patience, { isNamed: false })),
      bootstrap: PUBLIC_BOOTSTRAP.map((address) => ({ ...parsePeer(address, '--bootstrap'), mayBePrivate: false })),
    };
  });

  async routers(): Promise<Router[]> {
    return (await this.#routing()).routers;
  }

  /** The DHTs that the bootstrap peers lead into, or else `fallback`: one for those at private addresses, one for the rest. */
  async dhts(fallback: Peer[] = []): Promise<Dht[]> {
    const { bootstrap } = await this.#routing();
    const peers = bootstrap.length > 0 ? bootstrap : fallback;
    const key = JSON.stringify(peers);
    const dhts = this.#dhts.get(key) ?? this.#startDhts(peers);
    this.#dhts.set(key, dhts);
    return dhts;
  }

  async contentRouters(): Promise<ContentRouter[]> {
    return [...(await this.routers()), ...(await this.dhts())];
  }

  readonly node: () => Promise<P2pNode> = lazily(() =>
    this.#stopLater(import('./p2p/node.ts').then(({ P2pNode }) => P2pNode.start())),
  );

  readonly bitswap: () => Promise<BitswapClient> = lazily(async () => {
    const node = await this.node();
    const client = await (await import('./p2p/bitswap-client.ts')).BitswapClient.start(node);
    this.activity.countPeers = () => client.peersConnected;
    return client;
  });

  async close(): Promise<void> {
    await Promise.allSettled(this.#started.map(async (starting) => (await starting).stop()));
  }

  #stopLater<T extends { stop(): Promise<void> }>(starting: Promise<T>): Promise<T> {
    this.#started.push(starting);
    return starting;
  }

  async #startDhts(peers: Peer[]): Promise<Dht[]> {
    const isPrivate = async ({ addresses: [address = ''], mayBePrivate }: Peer): Promise<boolean> =>
      mayBePrivate && isPrivateHost(hostOf(address));
    const privacy = await Promise.all(peers.map(isPrivate));
    const start = async (isPrivateGroup: boolean): Promise<Dht> => {
      const group = peers.filter((_peer, index) => privacy[index] === isPrivateGroup);
      return (await import('./p2p/dht.ts')).Dht.start(group, isPrivateGroup);
    };
    return Promise.all([...new Set(privacy)].map((isPrivateGroup) => this.#stopLater(start(isPrivateGroup))));
  }
}
