import { Cron } from 'croner';
import { milliseconds, type Settings } from '../config/settings.ts';
import { messageOf, usageError } from '../support/errors.ts';

/** Gives the time of the run after one that began at `started` and ended now. */
export type Schedule = (started: number, failures: number) => number;

const FIRST_RETRY_MS = 5000;
/** Retries slow down to the schedule's own pace, kept within these. */
const SLOWEST_RETRY_MS = { least: 30_000, most: 3_600_000 };

function cronSchedule(expression: string, timezone: string): () => number {
  try {
    const cron = new Cron(expression, { timezone });
    if (!cron.nextRun()) throw new Error('it never comes round');
    return () => cron.nextRun()?.getTime() ?? Number.POSITIVE_INFINITY;
  } catch (error) {
    throw usageError(
      'bad-usage',
      `--cron "${expression}" is not a schedule: ${messageOf(error).replace(/\.$/, '')}.`,
      'Give five fields in quotes, such as "*/15 * * * *".',
    );
  }
}

/** The schedule that `every` or `cron` gives, with quicker retries after a failure. */
export function scheduleOf({ every, cron, timeZone }: Pick<Settings, 'every' | 'cron' | 'timeZone'>): Schedule {
  if (every && cron) throw usageError('bad-usage', '--every and --cron cannot both be given.', 'Keep one of them.');
  const regular = cron
    ? cronSchedule(cron, timeZone ?? 'UTC')
    : (started: number) => started + milliseconds(every ?? '15m');
  return (started, failures) => {
    const next = regular(started);
    if (failures === 0) return next;
    const pace = next - started;
    const slowest = Math.min(Math.max(pace, SLOWEST_RETRY_MS.least), SLOWEST_RETRY_MS.most);
    const backOff = Math.min(pace, FIRST_RETRY_MS) * 2 ** (failures - 1);
    return Date.now() + Math.min(backOff, slowest);
  };
}
