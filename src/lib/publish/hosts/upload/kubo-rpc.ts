import { KuboError, type KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import { importCar, nameOfKuboPin, pinOnKubo, unpinFromKubo } from '../kubo/pin-api.ts';
import type { UploadApi } from './provider.ts';

/** A provider with the part of Kubo's RPC API that is safe to share: `dag/import`, `pin/add`, `pin/ls` and `pin/rm`. */
export function kuboRpcApi(rpc: KuboRpc, pinTimeoutMs: number): UploadApi {
  return {
    nameOfPin: (cid) => nameOfKuboPin(rpc, cid),
    unpin: (cid, name) => unpinFromKubo(rpc, cid, name, pinTimeoutMs),
    sendPart: (car) => importCar(rpc, car, { pinRoots: false, timeoutMs: pinTimeoutMs }),
    async sendAndPin(car, cid, name, timeoutMs) {
      const ownersName = await nameOfKuboPin(rpc, cid, 'direct').catch((error) => {
        if (!(error instanceof KuboError)) throw error;
        return undefined;
      });
      // Pinned on import, since a provider may keep nothing else. Only `pin/add` can name the pin.
      await importCar(rpc, car, { pinRoots: true, timeoutMs });
      return pinOnKubo(rpc, cid, { name, ownersName, timeoutMs });
    },
  };
}
