import { milliseconds } from '../../../config/settings.ts';
import { encodeCar } from '../../../ipfs/car-writer.ts';
import type { Dag } from '../../../ipfs/dag.ts';
import { parseHttpUrl } from '../../../ipfs/endpoints.ts';
import { KuboError, KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import { tokenNameFor } from '../../../net/credentials.ts';
import { HttpError } from '../../../net/errors.ts';
import type { Cache } from '../../../storage/cache.ts';
import { TimeoutError } from '../../../support/concurrency.ts';
import { partsHeldBy, rememberParts } from '../../pins/held-parts.ts';
import type { PinHost, Pinned } from '../../pins/ledger.ts';
import { PartedUpload } from '../../pins/parted-upload.ts';
import { pinOn } from '../../pins/send.ts';
import type { TargetKind } from '../../target.ts';
import { clusterApi } from './cluster.ts';
import { kuboRpcApi } from './kubo-rpc.ts';
import { IncompleteError, type UploadApi } from './provider.ts';

/** A host that lacks a block may search the network for it without end, so a partial upload is not waited on for long. */
const PARTIAL_PIN_MS = 120_000;

/** True where the host may just not join one CAR to the blocks of another, so that sending more could help. */
function mayNeedMore(error: unknown): boolean {
  if (error instanceof HttpError) return [400, 422, 500, 504].includes(error.status);
  return error instanceof IncompleteError || error instanceof KuboError || error instanceof TimeoutError;
}

/** A provider as a holder of pins. It is sent as little as it can pin the whole graph from. */
class UploadHost implements PinHost {
  readonly namesPinsLate = true;
  readonly #address: string;
  readonly #provider: UploadApi;
  readonly #cache: Cache;
  readonly #pinTimeoutMs: number;

  constructor(address: string, provider: UploadApi, cache: Cache, pinTimeoutMs: number) {
    this.#address = address;
    this.#provider = provider;
    this.#cache = cache;
    this.#pinTimeoutMs = pinTimeoutMs;
  }

  async identity(): Promise<string> {
    return `upload ${this.#address}`;
  }

  nameOfPin(cid: string): Promise<string | undefined> {
    return this.#provider.nameOfPin(cid);
  }

  unpin(cid: string, name: string): Promise<boolean> {
    return this.#provider.unpin(cid, name);
  }

  /** Tries what changed, then everything in parts, then everything in one CAR. */
  async pin(dag: Dag, name: string, earlier: string[]): Promise<Pinned> {
    const cid = dag.root.toString();
    const provider = this.#provider;
    const held = await partsHeldBy(this, this.#cache, earlier);
    await rememberParts(this.#cache, dag);
    let timeoutMs = Math.min(this.#pinTimeoutMs, PARTIAL_PIN_MS);
    let pinned: Pinned = {};
    const upload = new PartedUpload(dag.root, async (car, isLast) => {
      if (isLast) pinned = await provider.sendAndPin(car, cid, name, timeoutMs);
      else await provider.sendPart(car);
    });

    if (held.size > 0) {
      try {
        await upload.send(dag.blocks((part) => part !== cid && held.has(part)));
        return { ...pinned, sent: upload.sent };
      } catch (error) {
        if (!mayNeedMore(error)) throw error;
      }
    }
    timeoutMs = this.#pinTimeoutMs;
    try {
      await upload.send(dag.blocks());
    } catch (error) {
      if (!mayNeedMore(error) || !upload.wasSplit) throw error;
      pinned = await provider.sendAndPin(
        () => encodeCar([dag.root], upload.counting(dag.blocks())),
        cid,
        name,
        timeoutMs,
      );
    }
    return { ...pinned, sent: upload.sent };
  }
}

/** The providers that `--upload` names. */
export const uploadTargets: TargetKind = (context) => {
  const { settings, cache, signal } = context;
  const timeoutMs = milliseconds(settings.timeout);
  const pinTimeoutMs = milliseconds(settings.pinTimeout);
  return settings.upload.map((address) => {
    const url = parseHttpUrl(address, '--upload');
    const tokenName = tokenNameFor('PINPRESS_UPLOAD_TOKEN', url, settings.upload.length);
    const access = { secretName: tokenName, timeoutMs, retries: settings.retries, signal };
    const provider = url.endsWith('/api/v0')
      ? kuboRpcApi(new KuboRpc(url, access), pinTimeoutMs)
      : clusterApi(url, access, pinTimeoutMs);
    const host = new UploadHost(url, provider, cache, pinTimeoutMs);
    return { kind: 'upload', address, backsName: !context.node, send: pinOn(host, context) };
  });
};
