import * as z from 'zod';
import type { Settings } from '../config/settings.ts';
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
export function deliveryKey(
  site: string,
  { car, kubo, upload, ipns, pinService, pinName, withSource, exec }: Settings,
): string {
  return fingerprint([site, car, kubo, ipns, pinService, pinName, withSource, exec, ...upload]);
}
