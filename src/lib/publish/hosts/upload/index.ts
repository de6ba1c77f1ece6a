import { encodeCar } from '../../../ipfs/car-writer.ts';
import { parseHttpUrl } from '../../../ipfs/endpoints.ts';
import { KuboError, KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import { hasStatus } from '../../../net/errors.ts';
import { TimeoutError } from '../../../support/concurrency.ts';
import { partsHeldBy } from '../../pins/held-parts.ts';
import type { PinHost, Pinned } from '../../pins/ledger.ts';
import { PartedUpload } from '../../pins/parted-upload.ts';
import { pinOn } from '../../pins/send.ts';
import { type HostKind, serverAt, type TargetContext } from '../../target.ts';
import { clusterApi } from './cluster.ts';
import { kuboRpcApi } from './kubo-rpc.ts';
import { IncompleteError, type UploadApi } from './provider.ts';

/** A host that lacks a block may search the network for it without end, so a partial upload is not waited on for long. */
const PARTIAL_PIN_MS = 120_000;

/** True where the host may just not join one CAR to the blocks of another, so that sending more could help. */
function mayNeedMore(error: unknown): boolean {
  if (hasStatus(error, 400, 422, 500, 504)) return true;
  return error instanceof IncompleteError || error instanceof KuboError || error instanceof TimeoutError;
}

/** A provider as a holder of pins. It is sent as little as it can pin the whole graph from. */
function uploadHost(url: string, provider: UploadApi, { cache, pinTimeoutMs }: TargetContext): PinHost {
  return {
    namesPinsLate: true,
    identity: async () => `upload ${url}`,
    nameOfPin: (cid) => provider.nameOfPin(cid),
    unpin: (cid, name) => provider.unpin(cid, name),

    /** Tries what changed, then everything in parts, then everything in one CAR. */
    async pin(dag, name, earlier) {
      const cid = dag.root.toString();
      const held = await partsHeldBy(this, cache, dag, earlier);
      let timeoutMs = Math.min(pinTimeoutMs, PARTIAL_PIN_MS);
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
      timeoutMs = pinTimeoutMs;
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
    },
  };
}

export const uploadKind: HostKind = {
  setting: 'upload',
  flag: {
    name: 'upload',
    value: '<url>',
    repeatable: true,
    help: 'send it to a provider (a URL ending /api/v0) or to IPFS Cluster (secret: PINPRESS_UPLOAD_TOKEN)',
  },
  label: 'Upload',
  role: 'pins',
  needsNetwork: true,
  token: 'PINPRESS_UPLOAD_TOKEN',
  advice: 'check the address',
  check: (address) => parseHttpUrl(address, '--upload', uploadKind.token),
  open(address, context) {
    const { url, access } = serverAt(address, uploadKind, context);
    const provider = url.endsWith('/api/v0')
      ? kuboRpcApi(new KuboRpc(url, access), context.pinTimeoutMs)
      : clusterApi(url, access, context.pinTimeoutMs);
    return pinOn(uploadHost(url, provider, context), context);
  },
};
