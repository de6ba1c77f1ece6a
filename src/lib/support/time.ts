import { orNothing } from './or-nothing.ts';

/** A time, and what its writer's clock showed. */
export interface Moment {
  /** In milliseconds. */
  time: number;
  /** The milliseconds by which that clock was ahead of UTC. */
  offset: number;
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** The wall clock in `zone`, as if it were UTC. Only numbers come from Intl, never wording. */
export function wallClock(time: number, zone: string): number {
  if (zone === 'UTC') return time;
  const format = formats.get(zone) ?? new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
  formats.set(zone, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+\-−])(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
  return time + (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** `YYYY-MM-DD` in `zone`, or without one by the writer's clock. */
export function dayIn({ time, offset }: Moment, zone: string | undefined): string {
  return new Date(zone ? wallClock(time, zone) : time + offset).toISOString().slice(0, 10);
}

/** The moment at which clocks in `zone` show `wall`. */
function fromWallClock(wall: number, zone: string): number {
  // The offset is taken twice, since the first guess may lie across a change to summer time.
  const guess = wall - (wallClock(wall, zone) - wall);
  return wall - (wallClock(guess, zone) - guess);
}

export const isTimeZone = (zone: string): boolean => orNothing(() => wallClock(0, zone)) !== undefined;

export function isoSeconds(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}

const ISO_DATE =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[T ]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(Z|UTC|GMT|[+-]\d\d?(?::?\d\d)?)?$/i;

/** Reads an ISO date; one with no offset is in `zone`. Unlike `Date.parse`, refuses 30 February. */
export function parseIsoDate(text: string, zone = 'UTC'): Moment | undefined {
  const match = ISO_DATE.exec(text.trim());
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0));
  const wall = Date.UTC(year, month - 1, day, hour, minute, second, Math.floor(Number(`0.${match[7] ?? 0}`) * 1000));
  const date = new Date(wall);
  const possible = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  if (!possible || minute > 59 || second > 59) return undefined;
  if (!match[8]) {
    const time = fromWallClock(wall, zone);
    return { time, offset: wall - time };
  }
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d??):?(\d\d)?$/.exec(match[8]) ?? [];
  const offset = (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
  return { time: wall - offset, offset };
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** `90s`, `15m` or `1h30m` in milliseconds. */
export function parseDuration(text: string): number | undefined {
  if (!/^(\d+(\.\d+)?(ms|[smhd]))+$/.test(text)) return undefined;
  const parts = [...text.matchAll(/([\d.]+)(ms|[smhd])/g)];
  return parts.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (UNITS[unit] ?? 0), 0);
}
