import { toMoment } from '../../archive/schemas.ts';
import type { Settings } from '../../config/settings.ts';
import { malformedError } from '../../support/errors.ts';
import { type Moment, parseIsoDate } from '../../support/time.ts';

interface Day {
  year: string | undefined;
  month: string | number | undefined;
  day: string | undefined;
}
export type DateSettings = Pick<Settings, 'timeZone' | 'dateOrder'>;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
/** Abbreviations that mean one thing everywhere. CST and IST do not. */
const ZONES: Record<string, string> = {
  EST: '-05',
  EDT: '-04',
  CDT: '-05',
  MST: '-07',
  MDT: '-06',
  PST: '-08',
  PDT: '-07',
  CET: '+01',
  CEST: '+02',
  AEST: '+10',
  AEDT: '+11',
  JST: '+09',
  UT: 'Z',
};

const isoDay = ({ year, month, day }: Day): string => [year, month, day].join('-');
const monthOf = (name = ''): number => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function orderOf(
  first: number,
  second: number,
  separator: string | undefined,
  { dateOrder }: DateSettings,
): DateSettings['dateOrder'] {
  if (second > 12) return 'mdy';
  if (first > 12 || first === second) return 'dmy';
  // Nobody writes the month first with dots.
  return dateOrder ?? (separator === '.' ? 'dmy' : undefined);
}

function numericDay([, first = '', separator, second = '', year]: string[], settings: DateSettings): Day {
  const order = orderOf(Number(first), Number(second), separator, settings);
  if (!order)
    throw malformedError(
      'unreadable-date',
      `its date ${first}${separator}${second}${separator}${year} could have the day or the month first; write it as YYYY-MM-DD, or pass --date-order dmy or mdy`,
    );
  return order === 'dmy' ? { year, month: second, day: first } : { year, month: first, day: second };
}

const SPELLINGS: { pattern: RegExp; toDay(match: string[], settings: DateSettings): Day }[] = [
  // 2021-03-04, 2021年3月4日
  {
    pattern: /^(\d{4})\s*[-/.年]\s*(\d\d?)\s*[-/.月]\s*(\d\d?)\s*日?/,
    toDay: ([, year, month, day]) => ({ year, month, day }),
  },
  // 20210304
  { pattern: /^(\d{4})(\d\d)(\d\d)(?!\d)/, toDay: ([, year, month, day]) => ({ year, month, day }) },
  // 04.03.2021, 03/04/2021
  { pattern: /^(\d\d?)([-/.])(\d\d?)\2(\d{4})/, toDay: numericDay },
  // March 4th, 2021
  {
    pattern: /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})/i,
    toDay: ([, month, day, year]) => ({ year, month: monthOf(month), day }),
  },
  // 4th of March 2021
  {
    pattern: /^(\d\d?)(?:st|nd|rd|th|\.)?[ -](?:of )?([a-z]{3,9})\.?,?[ -](\d{4})/i,
    toDay: ([, day, month, year]) => ({ year, month: monthOf(month), day }),
  },
];

/** What follows the day. Groups, all optional: hour, minute, `:seconds`, the a or p of a.m., offset, zone name. */
const TIME =
  /^(?:[T, ]*(?:at )?(\d\d?)(?::(\d\d)(:\d\d(?:[.,]\d+)?)?)? ?(?:([ap])\.?m\.?)?)? ?(?:(?:GMT|UTC)?([+-]\d\d?(?::?\d\d)?)|([a-z]{1,4}))?(?: \(.*\)| [a-z]{3,4})?$/i;

/** Reads a date in any usual spelling. One with no zone is in the site's, or else in UTC. */
export function parseDate(written: string, settings: DateSettings): Moment {
  const text = written
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i, '')
    // As the `date` command prints it, and as a Zettelkasten id.
    .replace(/^([a-z]{3} \d\d?) (\d\d:\S+(?: \S+)?) (\d{4})$/i, '$1 $3 $2')
    .replace(/^((?:19|20)\d{6})(\d\d)(\d\d)(\d\d)?$/, (_all, day, ...[h, m, s = '00']) => `${day} ${h}:${m}:${s}`);
  let unknownZone: string | undefined;
  let moment = /^(\d{9,10}|\d{13})$/.test(text) ? toMoment(text) : undefined;
  for (const { pattern, toDay } of SPELLINGS) {
    const match = pattern.exec(text);
    const clock = match && TIME.exec(text.slice(match[0].length));
    if (!match || !clock) continue;
    const [, hour = '0', minute = '00', seconds = '', half, offset, zone = ''] = clock;
    if (zone && !ZONES[zone.toUpperCase()] && !/^(z|utc|gmt)$/i.test(zone)) unknownZone = zone;
    const afternoon = half?.toLowerCase() === 'p' ? 12 : 0;
    const hours = half ? (Number(hour) % 12) + afternoon : hour;
    moment ??= parseIsoDate(
      `${isoDay(toDay(match, settings))} ${hours}:${minute}${seconds}${offset ?? ZONES[zone.toUpperCase()] ?? zone}`,
      settings.timeZone,
    );
  }
  if (!moment && unknownZone)
    throw malformedError(
      'unreadable-date',
      `its date "${written}" has a zone that can mean several; write an offset, such as +01:00`,
    );
  if (!moment)
    throw malformedError(
      'unreadable-date',
      `its date "${written}" is impossible or in no known spelling; write it as YYYY-MM-DD`,
    );
  return moment;
}
