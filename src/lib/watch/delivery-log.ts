import * as z from 'zod';
import type { Settings } from '../config/settings.ts';
import { targetSettingsOf } from '../publish/kinds.ts';
import { StateFile } from '../storage/state.ts';
import { fingerprint } from '../support/hash.ts';

const deliverySchema = z.object({
  /** Covers the last site that reached every target and the command, and what those were. */
  delivered: z.string().optional(),
  /** When the targets were last found to hold it. */
  checkedAt: z.number().default(0),
  site: z.string().optional(),
});

/** What `watch` last delivered from one output folder. */
export type DeliveryLog = StateFile<z.output<typeof deliverySchema>>;

export function deliveryLog(stateDir: string, out: string): DeliveryLog {
  return new StateFile(stateDir, 'watch', out, deliverySchema);
}

/** Covers a site and everywhere that it goes. */
export function deliveryKey(site: string, settings: Settings): string {
  // The key is stored, so the kinds that earlier releases knew keep their places. Others count only where they are named.
  const { car, kubo, ipns, pinService, upload = [], ...others } = targetSettingsOf(settings);
  const { pinName, withSource, exec } = settings;
  const named = Object.entries(others).filter(([, addresses]) => (addresses as string | string[] | undefined)?.length);
  return fingerprint([site, car, kubo, ipns, pinService, pinName, withSource, exec, ...upload, ...named]);
}
