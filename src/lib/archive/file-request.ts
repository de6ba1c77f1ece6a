import type { CID } from 'multiformats/cid';
import { asRaw } from '../ipfs/cid.ts';
import { UnavailableError } from '../support/errors.ts';
import type { ReadContext, ReadPolicy } from './read-context.ts';

/** Gets the blocks of one file under a reader's policy. */
export class FileRequest {
  readonly #cid: string;
  readonly #context: ReadContext;
  readonly #policy: ReadPolicy;
  readonly #missKey: string;
  /** The network lacked this file lately, and is not asked again yet. */
  readonly #isBackingOff: boolean;
  readonly #isPastDeadline: boolean;
  readonly #charged: Promise<unknown>[] = [];

  constructor(cid: string, context: ReadContext, policy: ReadPolicy) {
    this.#cid = cid;
    this.#context = context;
    this.#policy = policy;
    this.#missKey = (context.scope ?? '') + cid;
    this.#isBackingOff = Boolean(policy.rememberMisses) && context.misses.retryAt(this.#missKey) > Date.now();
    this.#isPastDeadline = Boolean(policy.deadline?.aborted);
  }

  readonly get = (block: CID): Promise<Uint8Array> => {
    const request = this.#fetch(block);
    if (this.#policy.allowance) this.#charged.push(Promise.allSettled([request]).then(() => {}));
    return request;
  };

  async #fetch(block: CID): Promise<Uint8Array> {
    const { blocks, knownUnavailable, signal, onBlock } = this.#context;
    const { deadline, optional = false, allowance } = this.#policy;
    allowance?.refuseOverdraft();
    const reason = knownUnavailable.get(this.#cid);
    if (reason) throw new UnavailableError(this.#cid, reason);

    const localOnly = this.#isBackingOff || this.#isPastDeadline;
    const bytes = await blocks.get(block, { signal: deadline ?? signal, optional, localOnly });
    onBlock?.(asRaw(block));
    allowance?.spendOnBlock(bytes);
    return bytes;
  }

  /** Makes the file count as unavailable for the rest of the build. */
  recordMiss({ reason }: UnavailableError): void {
    const { misses, knownUnavailable } = this.#context;
    if (this.#policy.rememberMisses && !this.#isBackingOff) misses.record(this.#missKey, !this.#isPastDeadline);
    knownUnavailable.set(this.#cid, reason);
  }

  /** Waits for blocks that were read ahead, so that they are charged now and not at whatever moment they arrive. */
  async settle(): Promise<void> {
    if (this.#charged.length > 0) await Promise.all(this.#charged);
  }
}
