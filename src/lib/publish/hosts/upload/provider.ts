import type { Upload } from '../../../net/multipart.ts';
import type { PinHost, Pinned } from '../../pins/ledger.ts';

/** The host took what was sent, and could not pin the whole graph from it. */
export class IncompleteError extends Error {
  override name = 'IncompleteError';
}

/** A host that takes CAR data and pins it, and cannot be asked which blocks it has. */
export interface UploadApi extends Pick<PinHost, 'nameOfPin' | 'unpin'> {
  /** Stores the blocks, and pins nothing. */
  sendPart(car: Uint8Array): Promise<void>;
  /** Stores the blocks, pins `cid`, which is the CAR's root, and ends only once that is confirmed. */
  sendAndPin(car: Upload, cid: string, name: string, timeoutMs: number): Promise<Pinned>;
}
