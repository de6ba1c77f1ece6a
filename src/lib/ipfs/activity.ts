import type { Progress } from '../support/events.ts';
import { counted } from '../support/text.ts';

/** Adds to each report of progress what the network is being waited on for. */
export class NetworkActivity {
  /** Set once libp2p runs. */
  countPeers: (() => number) | undefined;
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  #progress: Progress = { phase: 'Fetching the archive' };
  #searches = 0;
  #blocks = 0;

  constructor(onProgress: ((progress: Progress) => void) | undefined) {
    this.#onProgress = onProgress;
  }

  /** Stands in for the caller's own `onProgress`. */
  readonly report = (progress: Progress): void => {
    this.#progress = progress;
    if (!this.#onProgress) return;
    const detail = this.#detail();
    this.#onProgress(detail ? { ...progress, detail } : progress);
  };

  searching(change: 1 | -1): void {
    this.#searches += change;
    if (change > 0) this.report(this.#blocks === 0 ? { phase: 'Finding providers' } : this.#progress);
  }

  fetchedBlock(): void {
    this.#blocks++;
    this.report(this.#blocks === 1 ? { phase: 'Fetching the archive' } : this.#progress);
  }

  #detail(): string | undefined {
    if (this.#blocks === 0) return undefined;
    const peers = this.countPeers?.() ?? 0;
    const parts = [
      this.#searches > 0 && 'finding providers',
      peers > 0 && `${counted(peers, 'peer')} connected`,
      `${counted(this.#blocks, 'block')} fetched`,
    ];
    return parts.filter(Boolean).join(', ');
  }
}
