// The shapes of an archive's JSON, read as leniently as real clients write them.
import * as z from 'zod';
import { keyOf, parseLink } from '../ipfs/cid.ts';
import { MalformedError } from '../support/errors.ts';
import { oneLine, printable, truncate } from '../support/text.ts';
import { type Moment, parseIsoDate } from '../support/time.ts';

/** A CID as the archive spells it, with the key that all of its spellings share. */
export interface Ref {
  cid: string;
  key: string;
}

export function toRef(value: unknown): Ref | undefined {
  const cid = typeof value === 'string' ? parseLink(value) : undefined;
  return cid && { cid: cid.toString(), key: keyOf(cid) };
}

/** The format has three spellings of "none". */
export function isNone(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** A value from an archive, short and safe enough for a message. */
export function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return JSON.stringify(typeof value === 'string' ? truncate(printable(value), 80) : value) ?? 'nothing';
}

const EARLIEST = Date.UTC(1000, 0);
const LATEST = Date.UTC(10_000, 0) - 86_400_000;

const NUMERIC = /^\s*\d+(\.\d+)?(e\+?\d+)?\s*$/i;
/** As seconds this would be the year 5138, and as milliseconds it is 1973. */
const LEAST_MILLISECONDS = 1e11;

function toMilliseconds(value: unknown): number | undefined {
  if (typeof value === 'string') return NUMERIC.test(value) ? toMilliseconds(Number(value)) : parseIsoDate(value)?.time;
  if (typeof value !== 'number' || value <= 0) return undefined;
  return Math.round(value >= LEAST_MILLISECONDS ? value : value * 1000);
}

/** Milliseconds, from seconds, milliseconds or an ISO date. Zero and below stand for "not set". */
export function toTime(value: unknown): number | undefined {
  const time = toMilliseconds(value);
  return time !== undefined && time >= EARLIEST && time < LATEST ? time : undefined;
}

const DAY = 86_400_000;

/** A time with its writer's offset: the one in an ISO date, or else `offsetSeconds`. */
export function toMoment(value: unknown, offsetSeconds?: unknown): Moment | undefined {
  const time = toTime(value);
  if (time === undefined) return undefined;
  const inDate = typeof value === 'string' ? parseIsoDate(value)?.offset : undefined;
  const offset = inDate || (typeof offsetSeconds === 'number' ? Math.round(offsetSeconds) * 1000 : 0);
  return { time, offset: Math.abs(offset) < DAY ? offset : 0 };
}

const anything = z.unknown().optional();
const text = z
  .union([z.string(), z.number(), z.boolean()], { error: 'is not text' })
  .nullish()
  .transform((value) => printable(String(value ?? '')));
/** For fields whose loss costs less than the loss of the whole item would. */
const line = text.transform(oneLine).catch('');
const moment = anything.transform((value) => toMoment(value));
const entryType = line.transform((value) => value.toUpperCase());
/** A single value stands for a list of one. */
const list = z.preprocess((value) => (isNone(value) ? [] : [value].flat()), z.array(z.unknown()));
const anObject = { error: 'is not a JSON object' };

export const profileSchema = z.object(
  { nickname: line, icon_cid: anything, banner_cid: anything, brief_introduction: text.catch('') },
  anObject,
);

export const rootSchema = z.object(
  {
    version: line,
    uuid: line,
    edition: line.transform((value) => (/^\d{1,15}$/.test(value) ? Number(value) : undefined)),
    profile: anything,
    site: anything,
    posts: anything,
    idols: anything,
    marks: anything,
  },
  anObject,
);

export const entrySchema = z.object(
  { type: entryType, cid: anything, timestamp: moment, id: line, nickname: line },
  anObject,
);

export const attachmentSchema = z.object(
  { type: line.transform((value) => value.toLowerCase()), cid: anything, name: line },
  anObject,
);

export const articleSchema = z.object(
  {
    title: text.transform(oneLine),
    content: text,
    attachments: list,
    created_at: anything,
    created_offset: anything,
    updated_at: anything,
    updated_offset: anything,
    owner_id: line,
    slug: line,
    tags: list.transform((tags) => tags.map((tag) => line.parse(tag)).filter(Boolean)),
    summary: line,
    lang: line,
    format: line.transform((value) => value.toLowerCase()),
    math: z.boolean().catch(false),
  },
  anObject,
);

export const manifestSchema = z.object({ raw: anything, default: anything, thumbnails: list }, anObject);

export const thumbnailSchema = z.object({
  x: z.coerce.number().catch(0),
  y: z.coerce.number().catch(0),
  cid: anything,
});

export const markSchema = z.object(
  { like: line.transform((value) => /^(true|1)$/i.test(value)), comments: list },
  anObject,
);

/** Parses an archive's JSON, and words the first fault for a problem report. */
export function parseAs<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new MalformedError(`${issue?.path.length ? `its ${issue.path.join('.')}` : 'it'} ${issue?.message}`);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
