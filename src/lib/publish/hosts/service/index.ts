import { setTimeout as sleep } from 'node:timers/promises';
import { parseHttpUrl } from '../../../ipfs/endpoints.ts';
import { isPrivateHost } from '../../../net/addresses.ts';
import { counted, formatBytes } from '../../../support/text.ts';
import { partsHeldBy } from '../../pins/held-parts.ts';
import type { PinHost, Pinned } from '../../pins/ledger.ts';
import { pinOn } from '../../pins/send.ts';
import { type HostKind, serverAt, type TargetContext } from '../../target.ts';
import { KuboHost } from '../kubo/index.ts';
import { type PinStatus, ServiceApi } from './api.ts';
import { type Seeder, withSeeder } from './seeder.ts';

const LOCAL_ADDRESS = /^\/ip[46]\/(127\.|10\.|192\.168\.|::1\/)/;
const MAX_ORIGINS = 20;
const FIRST_POLL_MS = 250;
const LONGEST_POLL_MS = 10_000;

/** A pinning service. It is sent no content: it fetches the blocks over IPFS. */
function serviceHost(api: ServiceApi, context: TargetContext): PinHost {
  const { cache, settings, observer, pinTimeoutMs } = context;
  const { timeoutMs, signal } = context.patience;

  /**
   * A finished pin is never replaced in place, since a service may let go of it before it has the new one. A request
   * of ours that never finished protects nothing, and is.
   */
  async function requestPin(
    cid: string,
    name: string,
    previous: string | undefined,
    seeder: Seeder,
  ): Promise<PinStatus> {
    const requests = await api.list(cid);
    const waiting = requests.find(({ status }) => status === 'queued' || status === 'pinning');
    if (waiting) return waiting;
    // Removed, not replaced: on IPFS Cluster, replacing a pin with the same CID unpins it.
    for (const { requestid, pin } of requests) if (pin.name === name) await api.remove(requestid);
    const unfinished = previous
      ? (await api.list(previous)).find(({ status, pin }) => pin.name === name && status !== 'pinned')
      : undefined;
    const addresses = await seeder.origins().catch(() => []);
    const publicAddresses = addresses.filter((address) => !LOCAL_ADDRESS.test(address));
    const localAddresses = addresses.filter((address) => LOCAL_ADDRESS.test(address));
    const origins = [...publicAddresses, ...localAddresses].slice(0, MAX_ORIGINS);
    return api.add({ cid, name, origins }, unfinished?.requestid);
  }

  async function waitFor(first: PinStatus, seeder: Seeder): Promise<void> {
    const deadline = Date.now() + pinTimeoutMs;
    let request = first;
    for (let wait = FIRST_POLL_MS; request.status !== 'pinned'; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
      if (request.status === 'failed')
        throw new Error(
          `the service could not pin it${request.info ? `: ${api.quote(request.info.status_details)}` : ''}`,
        );
      const status = api.quote(request.status) || 'waiting';
      if (Date.now() >= deadline)
        throw new Error(
          `the pin is still ${status} after --pin-timeout; ${seeder.hindrance ?? 'can the service reach a node that has the site?'}`,
        );
      showProgress(status, seeder);
      await seeder.connect(request.delegates.slice(0, MAX_ORIGINS));
      await sleep(Math.max(Math.min(wait, deadline - Date.now()), 0), undefined, { signal });
      request = await api.get(request.requestid);
    }
  }

  function showProgress(status: string, { sent }: Seeder): void {
    const served = sent ? `, ${counted(sent.blocks, 'block')} served (${formatBytes(sent.bytes)})` : '';
    observer.onProgress?.({ phase: `Waiting for ${api.address}: ${status}${served}` });
  }

  return {
    identity: async () => `service ${api.address}`,
    nameOfPin: async (cid) => (await api.list(cid)).find(({ status }) => status === 'pinned')?.pin.name,
    /** The `--kubo` node serves the blocks, or else this process does. */
    async pin(dag, name, earlier) {
      const pinFrom = async (seeder: Seeder): Promise<Pinned> => {
        await waitFor(await requestPin(dag.root.toString(), name, earlier[0], seeder), seeder);
        return { sent: seeder.sent };
      };
      if (settings.kubo) return pinFrom(new KuboHost(settings.kubo, context));

      const held = await partsHeldBy(this, cache, dag, earlier);
      const mayBePrivate = await isPrivateHost(new URL(api.address).hostname);
      return withSeeder({ dag, held, cache, mayBePrivate, timeoutMs, signal }, pinFrom);
    },
    async unpin(cid, name) {
      const ours = (await api.list(cid)).filter(({ pin }) => pin.name === name);
      for (const { requestid } of ours) await api.remove(requestid);
      return ours.length > 0;
    },
  };
}

export const serviceKind: HostKind = {
  setting: 'pinService',
  flag: {
    name: 'pin-service',
    value: '<url>',
    repeatable: true,
    help: 'pin on this service (secret: PINPRESS_PIN_TOKEN; for several, …_HOST_NAME)',
  },
  label: 'Service',
  role: 'pins',
  needsNetwork: true,
  token: 'PINPRESS_PIN_TOKEN',
  advice: 'check the address',
  check: (address) => parseHttpUrl(address, '--pin-service', serviceKind.token),
  open(address, context) {
    const { url, access } = serverAt(address, serviceKind, context);
    return { ...pinOn(serviceHost(new ServiceApi(url, access), context), context), fetchesContent: true };
  },
};
