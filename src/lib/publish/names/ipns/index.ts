import type { Settings } from '../../../config/settings.ts';
import { parseHttpUrl } from '../../../ipfs/endpoints.ts';
import { Network, type NetworkPlan } from '../../../ipfs/network.ts';
import { namesPeer, parsePeer } from '../../../ipfs/p2p/peer-address.ts';
import { PUBLIC_ROUTERS } from '../../../ipfs/routing/public-defaults.ts';
import { type Endpoint, parseEndpoint } from '../../../ipfs/sources/index.ts';
import { lazily } from '../../../support/concurrency.ts';
import { usageError } from '../../../support/errors.ts';
import { KuboHost, kuboKind } from '../../hosts/kubo/index.ts';
import type { Name, NameKind, TargetContext } from '../../target.ts';
import { ipnsName, namedPins } from './ipns-name.ts';
import type { KeyHolder } from './key-holder.ts';
import { checkKeyName } from './key-name.ts';
import { kuboKey } from './kubo-key.ts';

/** Whom a record is sent to. As for reading, the public defaults are used only where the user has named nobody. */
function routingOf({ from, router, bootstrap }: Settings): { plan: NetworkPlan; endpoints: Endpoint[] } {
  const peers = from.filter(namesPeer).map(parseEndpoint);
  const hasRouting = router.length + bootstrap.length + peers.length > 0;
  if (!hasRouting && from.length > 0)
    throw usageError(
      'bad-usage',
      '--ipns has nowhere to send its record: with --from, the public routers are not used.',
      `Add --router URL (the public one is ${PUBLIC_ROUTERS[0]}), --bootstrap MULTIADDR or --kubo URL.`,
    );
  const plan = {
    routers: router.map((address) => parseHttpUrl(address, '--router')),
    bootstrap: bootstrap.map((address) => parsePeer(address, '--bootstrap')),
    likelyProviders: [],
    triesLocalKubo: !hasRouting,
    mayUseDefaults: !hasRouting,
  };
  return { plan, endpoints: peers };
}

/** The key is on the `--kubo` node, or else pinpress keeps it. */
function openName(key: string, context: TargetContext): Name {
  const { settings, observer, patience, pinTimeoutMs } = context;
  // No `currentPin`: Kubo's key is of no use without the node, whose pins the state folder is trusted to list.
  if (settings.kubo) return ipnsName(key, kuboKey(new KuboHost(settings.kubo, context), key, pinTimeoutMs), context);

  checkKeyName(key);
  const { plan, endpoints } = routingOf(settings);
  const network = new Network(plan, observer, settings.retries);
  const sources = { ...context, ...patience, network, endpoints };
  const ownKey = lazily(async () => new (await import('./own-key.ts')).OwnKey(key, sources));
  const holder: KeyHolder = {
    identity: async () => 'pinpress',
    current: async () => (await ownKey()).current(),
    publish: async (value) => (await ownKey()).publish(value),
  };
  return {
    ...ipnsName(key, holder, context),
    currentPin: async () => /^\/ipfs\/(\w+)$/.exec((await holder.current()).value ?? '')?.[1],
    close: () => network.close(),
  };
}

export const ipnsKind: NameKind = {
  setting: 'ipns',
  flag: { name: 'ipns', value: '<key>', help: "publish under this key, made if need be; with --kubo, it is Kubo's" },
  label: 'IPNS',
  role: 'name',
  needsNetwork: true,
  advice: kuboKind.advice,
  check: checkKeyName,
  open: openName,
  namedPins: async ({ stateDir }, except) => namedPins(stateDir, except),
};
