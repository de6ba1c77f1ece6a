import { setTimeout as sleep } from 'node:timers/promises';
import { milliseconds } from '../../config/settings.ts';
import type { Dag } from '../../ipfs/dag.ts';
import { parseHttpUrl } from '../../ipfs/endpoints.ts';
import type { PinHost } from '../pins.ts';
import { type PinStatus, ServiceApi, tokenNameFor } from '../service-api.ts';
import type { KuboHost } from './kubo.ts';
import { pinOn } from './pinning.ts';
import type { TargetKind } from './target.ts';

const LOCAL_ADDRESS = /^\/ip[46]\/(127\.|10\.|192\.168\.|::1\/)/;
const MAX_ORIGINS = 20;
const FIRST_POLL_MS = 250;
const LONGEST_POLL_MS = 10_000;

/** A pinning service. It is sent no content: it fetches the blocks over IPFS, from `provider` if there is one. */
class ServiceHost implements PinHost {
  readonly #api: ServiceApi;
  readonly #provider: KuboHost | undefined;
  readonly #pinTimeoutMs: number;
  readonly #signal: AbortSignal | undefined;

  constructor(api: ServiceApi, provider: KuboHost | undefined, pinTimeoutMs: number, signal?: AbortSignal) {
    this.#api = api;
    this.#provider = provider;
    this.#pinTimeoutMs = pinTimeoutMs;
    this.#signal = signal;
  }

  async identity(): Promise<string> {
    return `service ${this.#api.address}`;
  }

  async nameOfPin(cid: string): Promise<string | undefined> {
    return (await this.#api.list(cid)).find(({ status }) => status === 'pinned')?.pin.name;
  }

  /**
   * A finished pin is never replaced in place, since a service may let go of it before it has the new one. A request
   * of ours that never finished protects nothing, and is.
   */
  async #request(cid: string, name: string, previous: string | undefined): Promise<PinStatus> {
    const requests = await this.#api.list(cid);
    const waiting = requests.find(({ status }) => status === 'queued' || status === 'pinning');
    if (waiting) return waiting;
    // Removed, not replaced: on IPFS Cluster, replacing a pin with the same CID unpins it.
    for (const { requestid, pin } of requests) if (pin.name === name) await this.#api.remove(requestid);
    const unfinished = previous
      ? (await this.#api.list(previous)).find(({ status, pin }) => pin.name === name && status !== 'pinned')
      : undefined;
    const addresses = (await this.#provider?.origins().catch(() => [])) ?? [];
    const publicAddresses = addresses.filter((address) => !LOCAL_ADDRESS.test(address));
    const localAddresses = addresses.filter((address) => LOCAL_ADDRESS.test(address));
    const origins = [...publicAddresses, ...localAddresses].slice(0, MAX_ORIGINS);
    return this.#api.add({ cid, name, origins }, unfinished?.requestid);
  }

  async pin(dag: Dag, name: string, [previous]: string[]): Promise<undefined> {
    const deadline = Date.now() + this.#pinTimeoutMs;
    let request = await this.#request(dag.root.toString(), name, previous);
    await this.#provider?.connect(request.delegates.slice(0, MAX_ORIGINS));
    for (let wait = FIRST_POLL_MS; request.status !== 'pinned'; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
      if (request.status === 'failed')
        throw new Error(
          `the service could not pin it${request.info ? `: ${this.#api.quote(request.info.status_details)}` : ''}`,
        );
      if (Date.now() >= deadline)
        throw new Error(
          `the pin is still ${this.#api.quote(request.status) || 'waiting'} after --pin-timeout; can the service reach a node that has the site?`,
        );
      await sleep(Math.min(wait, deadline - Date.now()), undefined, { signal: this.#signal });
      request = await this.#api.get(request.requestid);
    }
    return undefined;
  }

  async unpin(cid: string, name: string): Promise<boolean> {
    const ours = (await this.#api.list(cid)).filter(({ pin }) => pin.name === name);
    for (const { requestid } of ours) await this.#api.remove(requestid);
    return ours.length > 0;
  }
}

/** The services that `--pin-service` names. */
export const pinServiceTargets: TargetKind = (context) => {
  const { settings, node, signal } = context;
  return settings.pinService.map((address) => {
    const url = parseHttpUrl(address, '--pin-service');
    const tokenName = tokenNameFor(url, settings.pinService.length);
    const api = new ServiceApi(url, {
      tokenName,
      timeoutMs: milliseconds(settings.timeout),
      retries: settings.retries,
      signal,
    });
    const host = new ServiceHost(api, node, milliseconds(settings.pinTimeout), signal);
    return { kind: 'pin-service', address, fetchesContent: true, send: pinOn(host, context) };
  });
};
