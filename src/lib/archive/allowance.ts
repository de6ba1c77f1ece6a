import { MalformedError } from '../support/errors.ts';

/** A small block costs a request, so it is charged as if it were this large. */
const MIN_BLOCK_COST = 1024;

/** How much may be read and worked on, counted in bytes. It is never timed, so it ends alike on every machine. */
export class Allowance {
  readonly #account: { left: number; refusal: string };
  readonly #parent: Allowance | undefined;
  #spent = 0;

  private constructor(account: { left: number; refusal: string }, parent?: Allowance) {
    this.#account = account;
    this.#parent = parent;
  }

  /** `refusal` is the message of the error that an overdraft gives. */
  static of(bytes: number, refusal: string): Allowance {
    return new Allowance({ left: bytes, refusal });
  }

  /** Draws on this allowance, and counts by itself what a part of the work spends. */
  child(): Allowance {
    return new Allowance(this.#account, this);
  }

  get spent(): number {
    return this.#spent;
  }

  get isOverdrawn(): boolean {
    return this.#account.left < 0;
  }

  covers(cost: number): boolean {
    return cost <= this.#account.left;
  }

  /** Throws on an overdraft. */
  spend(cost: number): void {
    this.#count(cost);
    this.#account.left -= cost;
    this.refuseOverdraft();
  }

  spendOnBlock(bytes: Uint8Array): void {
    this.spend(Math.max(bytes.length, MIN_BLOCK_COST));
  }

  refuseOverdraft(): void {
    if (this.isOverdrawn) throw new MalformedError(this.#account.refusal);
  }

  #count(cost: number): void {
    this.#spent += cost;
    if (this.#parent) this.#parent.#count(cost);
  }
}
