import type { CID } from 'multiformats/cid';
import type { CarFile } from '../car-file.ts';
import type { Network } from '../network.ts';

/** A source of blocks across the network. Nothing that it sends is trusted. */
export interface Remote {
  readonly name: string;
  /** Loads what `fetchBlock` needs, outside any timeout. */
  prepare?(): Promise<unknown>;
  /** Gives nothing when the source says that it lacks the block. */
  fetchBlock(cid: CID, maxBytes: number, signal: AbortSignal): Promise<Uint8Array | undefined>;
}

/** Finds more sources for a block that the known ones lack. */
export interface Discovery {
  readonly name: string;
  /** Yields sources as they are found, known ones among them. It may end by throwing why it found no more. */
  find(cid: CID, signal: AbortSignal): AsyncIterable<Remote>;
}

/** One kind of place that blocks come from. It is either reached over the network or read from disk. */
export type SourceKind = {
  /** The address in its normal form, if this `--from` value is of this kind. */
  parse(text: string): string | undefined;
} & ({ connect(address: string, network: Network): Remote } | { openFile(address: string): Promise<CarFile> });
