import { parseCid } from '../../../ipfs/cid.ts';
import type { KuboRpc } from '../../../ipfs/kubo-rpc.ts';
import { KuboError, kuboSays } from '../../../ipfs/kubo-rpc.ts';
import type { Upload } from '../../../net/multipart.ts';
import type { Pinned } from '../../pins/ledger.ts';
import { IncompleteError } from '../upload/provider.ts';

type Listing = { Keys?: Record<string, { Name?: string }> };

/** The name of a pin on a node with Kubo's RPC API: empty for a pin with none, and nothing where there is no such pin. */
export async function nameOfKuboPin(rpc: KuboRpc, cid: string, type = 'recursive'): Promise<string | undefined> {
  const nameIn = ({ Keys = {} }: Listing): string | undefined => {
    const pin = Keys[cid] ?? Object.entries(Keys).find(([other]) => isSameCid(other, cid))?.[1];
    return pin && (pin.Name ?? '');
  };
  let name: string | undefined;
  try {
    name = nameIn(await rpc.one<Listing>('pin/ls', { arg: cid, type, names: true }));
  } catch (error) {
    if (error instanceof KuboError && kuboSays(error, 'no-pin')) return undefined;
    throw error;
  }
  // Before 0.38, Kubo gives names only in a list of all its pins.
  return name === '' ? (nameIn(await rpc.one<Listing>('pin/ls', { type, names: true })) ?? '') : name;
}

/** Pins `cid` and confirms it. `ownersName` is that of a direct pin which this one replaces. */
export async function pinOnKubo(
  rpc: KuboRpc,
  cid: string,
  { name, ownersName, timeoutMs }: { name: string; ownersName: string | undefined; timeoutMs: number },
): Promise<Pinned> {
  // Under its owner's name the pin stays theirs, and is never dropped.
  await rpc.bytes('pin/add', { arg: cid, name: ownersName ?? name }, { timeoutMs });
  const shown = await nameOfKuboPin(rpc, cid);
  if (shown === undefined) throw new IncompleteError(`it did not confirm the pin of ${cid}`);
  return { lostName: shown === '' && ownersName === undefined };
}

/** Does nothing unless the pin has this name. */
export async function unpinFromKubo(rpc: KuboRpc, cid: string, name: string, timeoutMs: number): Promise<boolean> {
  if ((await nameOfKuboPin(rpc, cid)) !== name) return false;
  await rpc.bytes('pin/rm', { arg: cid }, { timeoutMs });
  return true;
}

function isSameCid(text: string, cid: string): boolean {
  return parseCid(text)?.toV1().toString() === parseCid(cid)?.toV1().toString();
}

/** Imports one CAR. Kubo reports a pin that failed inside a reply that succeeds. */
export async function importCar(
  rpc: KuboRpc,
  car: Upload,
  { pinRoots, timeoutMs }: { pinRoots: boolean; timeoutMs: number },
): Promise<void> {
  const call = { timeoutMs, upload: car };
  const replies = await rpc.all<{ Root?: { PinErrorMsg?: string } }>('dag/import', { 'pin-roots': pinRoots }, call);
  const fault = replies.find(({ Root }) => Root?.PinErrorMsg)?.Root?.PinErrorMsg;
  if (fault) throw new IncompleteError(`dag/import: ${rpc.quote(fault)}`);
}
