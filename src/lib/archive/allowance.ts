import { MalformedError } from '../support/errors.ts';

/** How much may be read and worked on, counted in bytes. It is never timed, so it ends alike on every machine. */
export class Allowance {
  readonly #total: number;
  readonly #refusal: string;
  #spent = 0;

  /** `refusal` is the message of the error that an overdraft gives. */
  constructor(total: number, refusal: string) {
    this.#total = total;
    this.#refusal = refusal;
  }

  get spent(): number {
    return this.#spent;
  }

  get isOverdrawn(): boolean {
    return this.#spent > this.#total;
  }

  covers(cost: number): boolean {
    return this.#spent + cost <= this.#total;
  }

  spend(cost: number): void {
    this.#spent += cost;
    this.refuseOverdraft();
  }

  refuseOverdraft(): void {
    if (this.isOverdrawn) throw new MalformedError(this.#refusal);
  }
}
