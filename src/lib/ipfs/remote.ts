import type { CID } from 'multiformats/cid';

/** A source of blocks across the network. Nothing that it sends is trusted. */
export interface Remote {
  readonly name: string;
  /** Loads what `fetchBlock` needs, outside any timeout. */
  prepare?(): Promise<unknown>;
  /** Gives nothing when the source says that it lacks the block. */
  fetchBlock(cid: CID, maxBytes: number, signal: AbortSignal): Promise<Uint8Array | undefined>;
}
