import type { Settings } from '../../../config/settings.ts';
import { parseHttpUrl } from '../../../ipfs/endpoints.ts';
import type { NetworkPlan } from '../../../ipfs/network.ts';
import { Network } from '../../../ipfs/network.ts';
import { namesPeer, parsePeer } from '../../../ipfs/p2p/peer-address.ts';
import { canonicalId } from '../../../ipfs/peer-id.ts';
import { PUBLIC_ROUTERS } from '../../../ipfs/routing/public-defaults.ts';
import { type Endpoint, parseEndpoint } from '../../../ipfs/sources/index.ts';
import { lazily } from '../../../support/concurrency.ts';
import { messageOf, pinpressError, usageError } from '../../../support/errors.ts';
import { KuboHost, kuboKind } from '../../hosts/kubo/index.ts';
import { markChanged, type Name, type NameKind, type TargetContext } from '../../target.ts';
import { IpnsName, namedPins } from './ipns-name.ts';
import type { KeyHolder } from './key-holder.ts';
import { checkKeyName } from './key-name.ts';
import { KuboKey } from './kubo-key.ts';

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

interface OpenHolder {
  holder(): Promise<KeyHolder>;
  close(): Promise<void>;
}

/** The key is on the `--kubo` node, or else pinpress keeps it. */
function openHolder(key: string, context: TargetContext): OpenHolder {
  const { settings, observer, patience, pinTimeoutMs } = context;
  if (settings.kubo) {
    const holder = new KuboKey(new KuboHost(settings.kubo, context), key, pinTimeoutMs);
    return { holder: async () => holder, close: async () => {} };
  }
  checkKeyName(key);
  const { plan, endpoints } = routingOf(settings);
  const network = new Network(plan, observer, settings.retries);
  const sources = { ...context, ...patience, network, endpoints };
  return {
    holder: lazily(async () => new (await import('./own-key.ts')).OwnKey(key, sources)),
    close: () => network.close(),
  };
}

function openName(key: string, context: TargetContext): Name {
  const { kubo } = context.settings;
  const { holder, close } = openHolder(key, context);
  const name = async (): Promise<IpnsName> => new IpnsName(await holder(), key, context.stateDir);
  return {
    close,
    async keepAlive() {
      await (await name()).keepAlive().catch((error) => {
        throw pinpressError(
          'name-not-renewed',
          `The IPNS record could not be kept alive: ${kubo ? `Kubo at ${kubo}: ` : ''}${messageOf(error)}.`,
          kubo ? 'Check that Kubo is running.' : 'Check the network, or name another router with --router.',
        );
      });
    },
    async currentPin() {
      // Kubo's key is of no use without the node, whose pins the state folder has always been trusted to list.
      const value = kubo ? undefined : (await (await holder()).current()).value;
      return /^\/ipfs\/(\w+)$/.exec(value ?? '')?.[1];
    },
    async move(delivery, report) {
      const pin = delivery.dags[0].root.toString();
      const { value = pin, sourceNames = [], dryRun } = delivery;
      const current = await (await holder()).current();
      if (current.id && sourceNames.includes(canonicalId(current.id)))
        throw pinpressError(
          'wrong-key',
          "that key is the archive's own name, which the site would take over; give the site another key",
        );
      const { id, moved } = dryRun
        ? { id: current.id, moved: current.value !== `/ipfs/${value}` }
        : await (await name()).point(value, pin, current);
      if (id) report.name = id;
      if (moved) markChanged(report, delivery);
    },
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
