import { KuboError, type KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import type { Upload } from '../../../net/multipart.ts';
import type { Pinned } from '../../pins/ledger.ts';
import { importCar, nameOfKuboPin, pinOnKubo, unpinFromKubo } from '../kubo/pin-api.ts';
import type { UploadApi } from './provider.ts';

/** A provider with the part of Kubo's RPC API that is safe to share: `dag/import`, `pin/add`, `pin/ls` and `pin/rm`. */
export class RpcUploadApi implements UploadApi {
  readonly #rpc: KuboRpc;
  readonly #pinTimeoutMs: number;

  constructor(rpc: KuboRpc, pinTimeoutMs: number) {
    this.#rpc = rpc;
    this.#pinTimeoutMs = pinTimeoutMs;
  }

  nameOfPin(cid: string): Promise<string | undefined> {
    return nameOfKuboPin(this.#rpc, cid);
  }

  unpin(cid: string, name: string): Promise<boolean> {
    return unpinFromKubo(this.#rpc, cid, name, this.#pinTimeoutMs);
  }

  sendPart(car: Uint8Array): Promise<void> {
    return importCar(this.#rpc, car, { pinRoots: false, timeoutMs: this.#pinTimeoutMs });
  }

  async sendAndPin(car: Upload, cid: string, name: string, timeoutMs: number): Promise<Pinned> {
    const ownersName = await nameOfKuboPin(this.#rpc, cid, 'direct').catch((error) => {
      if (!(error instanceof KuboError)) throw error;
      return undefined;
    });
    // Pinned on import, since a provider may keep nothing else. Only `pin/add` can name the pin.
    await importCar(this.#rpc, car, { pinRoots: true, timeoutMs });
    return pinOnKubo(this.#rpc, cid, { name, ownersName, timeoutMs });
  }
}
