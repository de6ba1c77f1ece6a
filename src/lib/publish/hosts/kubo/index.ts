import { type Block, keyOf, keyOfText } from '../../../ipfs/cid.ts';
import type { Dag } from '../../../ipfs/dag.ts';
import { KUBO_SECRET, parseKubo } from '../../../ipfs/endpoints.ts';
import { KuboError, KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import { HttpError } from '../../../net/errors.ts';
import type { Cache } from '../../../storage/cache.ts';
import { partsHeldBy } from '../../pins/held-parts.ts';
import type { PinHost, Pinned } from '../../pins/ledger.ts';
import { PartedUpload } from '../../pins/parted-upload.ts';
import { pinOn } from '../../pins/send.ts';
import type { HostKind, TargetContext } from '../../target.ts';
import { importCar, nameOfKuboPin, pinOnKubo, unpinFromKubo } from './pin-api.ts';

interface Ref {
  Ref: string;
  Err: string;
}

/** Past this many questions about single blocks, one list of all that the node has is cheaper. */
const MAX_SINGLE_CHECKS = 200;

/** A Kubo node as a holder of pins. It is sent only the blocks that it lacks. */
export class KuboHost implements PinHost {
  readonly rpc: KuboRpc;
  readonly #cache: Cache;
  readonly #slowCall: { timeoutMs: number };
  #id: Promise<{ ID: string; Addresses: string[] | null }> | undefined;

  constructor(address: string, { cache, patience, pinTimeoutMs }: TargetContext) {
    this.rpc = new KuboRpc(parseKubo(address, '--kubo'), patience);
    this.#cache = cache;
    this.#slowCall = { timeoutMs: pinTimeoutMs };
  }

  #self(): Promise<{ ID: string; Addresses: string[] | null }> {
    this.#id ??= this.rpc.one('id');
    return this.#id;
  }

  async identity(): Promise<string> {
    return `kubo ${(await this.#self()).ID}`;
  }

  /** Where a pinning service can reach this node. */
  async origins(): Promise<string[]> {
    return (await this.#self()).Addresses ?? [];
  }

  /** Best effort: the service can also dial us, or find the blocks elsewhere. */
  async connect(addresses: string[]): Promise<void> {
    await Promise.allSettled(addresses.map((arg) => this.rpc.all('swarm/connect', { arg })));
  }

  nameOfPin(cid: string): Promise<string | undefined> {
    return nameOfKuboPin(this.rpc, cid);
  }

  /** Offline, so that a missing block is an error and not a search of the network. */
  async #blocksUnder(cid: string): Promise<string[]> {
    const refs = await this.rpc.all<Ref>(
      'refs',
      { arg: cid, recursive: true, unique: true, offline: true },
      this.#slowCall,
    );
    const fault = refs.find(({ Err }) => Err);
    if (fault) throw new KuboError(`the node lacks part of ${cid}: ${this.rpc.quote(fault.Err)}`);
    return [cid, ...refs.map((ref) => ref.Ref)];
  }

  async #localBlockKeys(): Promise<Set<string>> {
    const refs = await this.rpc.all<Ref>('refs/local', {}, this.#slowCall).catch(() => []);
    return new Set(refs.flatMap(({ Ref }) => (Ref ? keyOfText(Ref) : [])));
  }

  async #hasBlock({ cid }: Block): Promise<boolean> {
    try {
      await this.rpc.one('block/stat', { arg: cid.toString(), offline: true });
      return true;
    } catch {
      return false;
    }
  }

  async *#lacking(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
    let checks = 0;
    let local: Set<string> | undefined;
    for await (const block of blocks) {
      checks++;
      if (checks === MAX_SINGLE_CHECKS) local = await this.#localBlockKeys();
      const has = local ? local.has(keyOf(block.cid)) : await this.#hasBlock(block);
      if (!has) yield block;
    }
  }

  /** What the node holds whole for the sake of our `previous` pin. Asking it takes a walk of the whole graph. */
  async #partsOf(previous: string | undefined, dag: Dag): Promise<Set<string>> {
    const remembered = await partsHeldBy(this, this.#cache, dag, previous ? [previous] : []);
    return remembered.size > 0 || !previous ? remembered : new Set(await this.#blocksUnder(previous).catch(() => []));
  }

  /** Pins `cid` beside `previous` and under its name. Kubo then looks only at the blocks in which they differ. */
  async #pinBeside(previous: string, cid: string, name: string): Promise<boolean> {
    if ((await this.nameOfPin(previous)) !== name) return false;
    try {
      await this.rpc.bytes('pin/update', { arg: [previous, cid], unpin: false, offline: true }, this.#slowCall);
    } catch (error) {
      // A block is missing, or this command is not allowed.
      if (error instanceof KuboError || error instanceof HttpError) return false;
      throw error;
    }
    return (await this.nameOfPin(cid)) === name;
  }

  async pin(dag: Dag, name: string, [previous]: string[]): Promise<Pinned> {
    const cid = dag.root.toString();
    const whole = await this.#partsOf(previous, dag);
    // Not pinned on import: that pin would have no name, and would search the network for a missing block.
    const upload = new PartedUpload(dag.root, (car) =>
      importCar(this.rpc, car, { ...this.#slowCall, pinRoots: false }),
    );
    await upload.send(this.#lacking(dag.blocks((known) => whole.has(known))));
    const ownersName = await nameOfKuboPin(this.rpc, cid, 'direct');
    if (previous && ownersName === undefined && (await this.#pinBeside(previous, cid, name)))
      return { sent: upload.sent };

    await this.#blocksUnder(cid).catch(async (error) => {
      if (!(error instanceof KuboError)) throw error;
      // Garbage collection may have run between asking and sending.
      await upload.send(this.#lacking(dag.blocks()));
      await this.#blocksUnder(cid);
    });
    return { ...(await pinOnKubo(this.rpc, cid, { name, ownersName, ...this.#slowCall })), sent: upload.sent };
  }

  unpin(cid: string, name: string): Promise<boolean> {
    return unpinFromKubo(this.rpc, cid, name, this.#slowCall.timeoutMs);
  }
}

export const kuboKind: HostKind = {
  setting: 'kubo',
  flag: { name: 'kubo', value: '<url>', help: `the Kubo node that pins the site (secret: ${KUBO_SECRET})` },
  label: 'Kubo',
  role: 'pins',
  needsNetwork: true,
  advice: 'start Kubo with ipfs daemon, or correct the address',
  check: (address) => parseKubo(address, '--kubo'),
  open: (address, context) => ({ ...pinOn(new KuboHost(address, context), context), backsNames: true }),
};
