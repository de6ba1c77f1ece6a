import type { Settings } from '../../../config/settings.ts';
import { milliseconds } from '../../../config/settings.ts';
import { parseHttpUrl } from '../../../ipfs/endpoints.ts';
import type { NetworkPlan } from '../../../ipfs/network.ts';
import { Network } from '../../../ipfs/network.ts';
import { namesPeer, parsePeer } from '../../../ipfs/p2p/peer-address.ts';
import { canonicalId } from '../../../ipfs/peer-id.ts';
import { PUBLIC_ROUTERS } from '../../../ipfs/routing/public-defaults.ts';
import { type Endpoint, parseEndpoint } from '../../../ipfs/sources/index.ts';
import { lazily } from '../../../support/concurrency.ts';
import { UsageError } from '../../../support/errors.ts';
import type { NameTarget, TargetContext } from '../../target.ts';
import { markChanged } from '../../target.ts';
import { IpnsName } from './ipns-name.ts';
import type { KeyHolder } from './key-holder.ts';
import { checkKeyName } from './key-name.ts';
import { KuboKey } from './kubo-key.ts';

/** Whom a record is sent to. As for reading, the public defaults are used only where the user has named nobody. */
function routingOf({ from, router, bootstrap }: Settings): { plan: NetworkPlan; endpoints: Endpoint[] } {
  const peers = from.filter(namesPeer).map(parseEndpoint);
  const hasRouting = router.length + bootstrap.length + peers.length > 0;
  if (!hasRouting && from.length > 0)
    throw new UsageError(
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

/** Gives the holder of a key that pinpress keeps, and what closes its connections. */
function ownKey(key: string, { settings, stateDir, observer, warn }: TargetContext): OpenHolder {
  if (settings.upload.length + settings.pinService.length === 0)
    throw new UsageError(
      '--ipns needs somewhere that pins what the name will point to.',
      'Add --upload URL, --pin-service URL or --kubo URL.',
    );
  checkKeyName(key);
  const { plan, endpoints } = routingOf(settings);
  const network = new Network(plan, observer, settings.retries);
  const context = {
    stateDir,
    network,
    endpoints,
    warn,
    timeoutMs: milliseconds(settings.timeout),
    signal: observer.signal,
  };
  return {
    holder: lazily(async () => new (await import('./own-key.ts')).OwnKey(key, context)),
    close: () => network.close(),
  };
}

interface OpenHolder {
  holder(): Promise<KeyHolder>;
  close(): Promise<void>;
}

/** The IPNS name that `--ipns` names. Its key is on the `--kubo` node, or else pinpress keeps it. */
export function ipnsTarget(context: TargetContext): NameTarget | undefined {
  const { settings, stateDir, node } = context;
  const key = settings.ipns;
  if (!key) return undefined;
  const { holder, close }: OpenHolder = node
    ? { holder: async () => new KuboKey(node, key, milliseconds(settings.pinTimeout)), close: async () => {} }
    : ownKey(key, context);
  const openName = async (): Promise<IpnsName> => new IpnsName(await holder(), key, stateDir);

  return {
    key,
    close,
    keepAlive: async () => (await openName()).keepAlive(),
    async currentPin() {
      // Kubo's key is of no use without the node, whose pins the state folder has always been trusted to list.
      const value = node ? undefined : (await (await holder()).current()).value;
      return /^\/ipfs\/(\w+)$/.exec(value ?? '')?.[1];
    },
    async move(delivery, report) {
      const pin = delivery.dags[0].root.toString();
      const { value = pin, sourceNames = [], dryRun } = delivery;
      const current = await (await holder()).current();
      if (current.id && sourceNames.includes(canonicalId(current.id)))
        throw new Error(
          "that key is the archive's own name, which the site would take over; give the site another key",
        );
      const { id, moved } = dryRun
        ? { id: current.id, moved: current.value !== `/ipfs/${value}` }
        : await (await openName()).point(value, pin, current);
      if (id) report.name = id;
      if (moved) markChanged(report, delivery);
    },
  };
}
