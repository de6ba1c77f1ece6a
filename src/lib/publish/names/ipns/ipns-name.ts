import * as z from 'zod';
import { canonicalId } from '../../../ipfs/peer-id.ts';
import { StateFile } from '../../../storage/state.ts';
import { messageOf, pinpressError } from '../../../support/errors.ts';
import { markChanged, type Name, type TargetContext } from '../../target.ts';
import type { KeyHolder, NameState } from './key-holder.ts';

/** The DHT forgets a record after 48 hours, whatever its lifetime. */
export const REFRESH_MS = 12 * 3_600_000;

const namesSchema = z.object({
  /** By node and key. `pin` is the pin that holds `value`. */
  names: z.record(z.string(), z.object({ value: z.string(), pin: z.string(), publishedAt: z.number() })).default({}),
  /** The pins that a name may point to, as a publish was asked for and its outcome never seen. */
  pending: z.record(z.string(), z.array(z.string())).default({}),
});

const namesFile = (stateDir: string) => new StateFile(stateDir, 'names', 'ipns', namesSchema);

/** The pins that our IPNS names point to, which must not be dropped. */
export function namedPins(stateDir: string, exceptKeys: string[]): string[] {
  const { names, pending } = namesFile(stateDir).read();
  return Object.keys({ ...names, ...pending })
    .filter((slot) => !exceptKeys.some((key) => slot.endsWith(` ${key}`)))
    .flatMap((slot) => [names[slot]?.pin ?? [], pending[slot] ?? []].flat());
}

/** An IPNS name of ours: when its record is due, and which pin it needs. */
export function ipnsName(key: string, holder: KeyHolder, { settings: { kubo }, stateDir }: TargetContext): Name {
  const file = namesFile(stateDir);
  /** This name's entry in the state file. */
  const findSlot = async (): Promise<string> => `${await holder.identity()} ${key}`;

  /** Points the name at `value`, which `pin` holds, and reads it back. A fresh record of the same value is left alone. */
  async function point(value: string, pin: string, before: NameState): Promise<string> {
    const slot = await findSlot();
    const saved = file.read();
    const last = saved.pending[slot] ? undefined : saved.names[slot];
    if (before.id && before.value === value && last?.pin === pin && Date.now() - last.publishedAt < REFRESH_MS)
      return before.id;

    await file.update(({ pending }) => {
      pending[slot] = [...new Set([...(pending[slot] ?? []), pin])];
    });
    const id = await holder.publish(value);
    await file.update(({ names, pending }) => {
      names[slot] = { value, pin, publishedAt: Date.now() };
      delete pending[slot];
    });
    return id;
  }

  /** Signs the last value again if that is due, unless someone has moved the name since. */
  async function renew(): Promise<void> {
    const last = file.read().names[await findSlot()];
    if (!last || Date.now() - last.publishedAt < REFRESH_MS) return;
    const now = await holder.current();
    if (now.id && (now.value ?? last.value) === last.value) await point(last.value, last.pin, now);
  }

  return {
    async move(delivery, report) {
      const pin = delivery.dags[0].root.toString();
      const value = `/ipfs/${delivery.value ?? pin}`;
      const current = await holder.current();
      if (current.id && delivery.sourceNames?.includes(canonicalId(current.id)))
        throw pinpressError(
          'wrong-key',
          "that key is the archive's own name, which the site would take over; give the site another key",
        );
      const id = delivery.dryRun ? current.id : await point(value, pin, current);
      if (id) report.name = id;
      if (current.value !== value) markChanged(report, delivery);
    },
    keepAlive: () =>
      renew().catch((error) => {
        throw pinpressError(
          'name-not-renewed',
          `The IPNS record could not be kept alive: ${kubo ? `Kubo at ${kubo}: ` : ''}${messageOf(error)}.`,
          kubo ? 'Check that Kubo is running.' : 'Check the network, or name another router with --router.',
        );
      }),
  };
}
