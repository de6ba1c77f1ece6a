import * as z from 'zod';
import { seenRecordSchema } from '../names/records.ts';
import { StateFile } from '../storage/state.ts';

const historySchema = z.object({
  /** The newest signed record of each IPNS name. */
  records: z.record(z.string(), seenRecordSchema).default({}),
  /** The root last shown of each user: the owner, and those whom they follow. */
  users: z.record(z.string(), z.object({ root: z.string(), edition: z.number().optional() })).default({}),
  /** For offline builds: where each name that was a source led, whose root that is, and the IPNS names on the way. */
  names: z
    .record(z.string(), z.object({ root: z.string(), user: z.string().optional(), via: z.array(z.string()) }))
    .optional(),
});

/** What keeps a site from going back in time. */
export type SiteHistory = z.output<typeof historySchema>;

/** The history of the site in the folder `out`. */
export function historyFile(stateDir: string, out: string): StateFile<SiteHistory> {
  return new StateFile(stateDir, 'site', out, historySchema);
}
