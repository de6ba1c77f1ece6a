import * as z from 'zod';
import type { Dag } from '../../ipfs/dag.ts';
import { StateFile } from '../../storage/state.ts';

export interface Sent {
  blocks: number;
  bytes: number;
}

export interface Pinned {
  sent?: Sent | undefined;
  /** The host was given our name for the pin, and shows none. */
  lostName?: boolean;
}

/** Somewhere that holds pins. */
export interface PinHost {
  /** It makes a pin first and names it afterwards, so a run that is killed can leave one of ours with no name. */
  namesPinsLate?: boolean;
  /** Stays the same when the host's address changes, where the host allows. */
  identity(): Promise<string>;
  /** The name of a finished pin of `cid`, whoever made it. */
  nameOfPin(cid: string): Promise<string | undefined>;
  /** Ends only once the pin is confirmed. `earlier` are our previous pins, newest first. */
  pin(dag: Dag, name: string, earlier: string[]): Promise<Pinned>;
  /** Does nothing unless the pin still has this name. */
  unpin(cid: string, name: string): Promise<boolean>;
}

/** Pins replace one another if they share a name, or the IPNS key that they were published under. */
export interface Series {
  name: string;
  key: string | undefined;
}

const ledgerSchema = z.object({
  /** Oldest first. `label` is the pin's name on the host, which is another series' where both hold one CID. */
  pins: z
    .array(
      z.object({
        cid: z.string(),
        name: z.string(),
        key: z.string().optional(),
        label: z.string(),
        confirmed: z.boolean(),
      }),
    )
    .default([]),
});

type Ledger = z.output<typeof ledgerSchema>;
type Entry = Ledger['pins'][number];

/** One series of pins on one host. A pin is ours to drop only if the ledger lists it and it still has our name. */
export class Pins {
  readonly #host: PinHost;
  readonly #series: Series;
  readonly #dag: Dag;
  readonly #cid: string;
  readonly #ledger: StateFile<Ledger>;

  private constructor(host: PinHost, series: Series, dag: Dag, ledger: StateFile<Ledger>) {
    this.#host = host;
    this.#series = series;
    this.#dag = dag;
    this.#cid = dag.root.toString();
    this.#ledger = ledger;
  }

  static async open(host: PinHost, stateDir: string, series: Series, dag: Dag): Promise<Pins> {
    return new Pins(host, series, dag, new StateFile(stateDir, 'pins', await host.identity(), ledgerSchema));
  }

  readonly #isOurs = ({ name, key }: Entry): boolean =>
    name === this.#series.name || (key !== undefined && key === this.#series.key);

  #older(): Entry[] {
    return this.#ledger
      .read()
      .pins.filter((entry) => this.#isOurs(entry) && entry.cid !== this.#cid)
      .reverse();
  }

  #record(label: string, confirmed: boolean): Promise<void> {
    return this.#ledger.update((ledger) => {
      const isThis = (entry: Entry): boolean => this.#isOurs(entry) && entry.cid === this.#cid;
      const entry: Entry = { cid: this.#cid, name: this.#series.name, key: this.#series.key, label, confirmed };
      if (JSON.stringify(ledger.pins.findLast(this.#isOurs)) !== JSON.stringify(entry))
        ledger.pins = [...ledger.pins.filter((other) => !isThis(other)), entry];
    });
  }

  /** True where we asked for a pin of `cid`, and may have been stopped before it got its name. */
  #mayBeUnnamed(cid: string): boolean {
    const isUnfinished = (entry: Entry): boolean => this.#isOurs(entry) && entry.cid === cid && !entry.confirmed;
    return Boolean(this.#host.namesPinsLate) && this.#ledger.read().pins.some(isUnfinished);
  }

  /** Lists as ours a pin that a lost ledger once did: our name leads to `cid`, and its pin has our pin name. */
  async adopt(cid: string): Promise<void> {
    const { name, key } = this.#series;
    const isListed = this.#ledger.read().pins.some((entry) => entry.cid === cid);
    if (isListed || cid === this.#cid || (await this.#host.nameOfPin(cid)) !== name) return;
    await this.#ledger.update(({ pins }) => {
      pins.unshift({ cid, name, key, label: name, confirmed: true });
    });
  }

  async isPinned(): Promise<boolean> {
    return (await this.#host.nameOfPin(this.#cid)) !== undefined;
  }

  /** Gives nothing where the CID was pinned already: pinning it again would take over someone's pin. */
  async add(): Promise<Pinned | undefined> {
    const { name } = this.#series;
    const existing = await this.#host.nameOfPin(this.#cid);
    if (existing !== undefined && !(existing === '' && this.#mayBeUnnamed(this.#cid))) {
      const isListed = this.#ledger.read().pins.some(({ cid, label }) => cid === this.#cid && label === existing);
      await this.#record(isListed ? existing : name, true);
      return undefined;
    }
    // Written first, so that a pin is never made and then forgotten.
    await this.#record(name, false);
    const earlier = this.#older().map(({ cid }) => cid);
    const pinned = await this.#host.pin(this.#dag, name, earlier);
    await this.#record(pinned.lostName ? '' : name, true);
    return pinned;
  }

  /** Our older pins beyond the newest `keep`, apart from those that a name still points to. */
  surplus(keep: number, named: ReadonlySet<string>): Entry[] {
    const older = this.#older();
    const kept = older.filter(({ confirmed }) => confirmed).slice(0, keep);
    return older.filter((entry) => !kept.includes(entry) && !named.has(entry.cid));
  }

  async dropSurplus(keep: number, named: ReadonlySet<string>): Promise<string[]> {
    const dropped: string[] = [];
    for (const { cid, label } of this.surplus(keep, named)) {
      const isShared = this.#ledger.read().pins.some((entry) => entry.cid === cid && !this.#isOurs(entry));
      const labels = this.#mayBeUnnamed(cid) ? [label, ''] : [label];
      for (const name of isShared ? [] : labels) if (await this.#host.unpin(cid, name)) dropped.push(cid);
      await this.#ledger.update((ledger) => {
        ledger.pins = ledger.pins.filter((entry) => entry.cid !== cid || !this.#isOurs(entry));
      });
    }
    return dropped;
  }
}
