import { collect } from '../ipfs/unixfs-read.ts';
import { MalformedError } from '../support/errors.ts';
import { orNothing } from '../support/or-nothing.ts';
import { decodeUnicode, printable } from '../support/text.ts';
import type { Moment } from '../support/time.ts';
import { parseJson } from './json.ts';
import { type MovedArticle, readMovedArticle } from './moved-in.ts';
import type { Reader } from './reader.ts';
import {
  articleSchema,
  attachmentSchema,
  isNone,
  isObject,
  manifestSchema,
  parseAs,
  type Ref,
  shown,
  thumbnailSchema,
  toMoment,
  toRef,
} from './schemas.ts';

export interface AttachmentRef extends Ref {
  /** The MIME type that the author's client stated. */
  type: string;
  caption: string;
}

export interface Article extends MovedArticle {
  title: string;
  content: string;
  attachments: AttachmentRef[];
  created: Moment | undefined;
  updated: Moment | undefined;
  owner: string;
  slug: string;
  tags: string[];
  summary: string;
  lang: string;
  format: 'prose' | 'markdown' | 'plain';
  /** Whether it declares maths, so that looser ways to write a formula count. */
  math: boolean;
}

export const BLANK_ARTICLE: Article = {
  title: '',
  content: '',
  attachments: [],
  created: undefined,
  updated: undefined,
  owner: '',
  slug: '',
  tags: [],
  summary: '',
  lang: '',
  format: 'prose',
  math: false,
};

/** Reads a post or a comment. An attachment that names no CID is reported and skipped. */
export async function readArticle(reader: Reader, cid: string): Promise<Article> {
  const json = await reader.json(cid);
  const { created_at, created_offset, updated_at, updated_offset, ...undated } = parseAs(articleSchema, json);
  const { owner_id: owner, attachments, format, ...fields } = undated;
  const created = toMoment(created_at, created_offset);
  const updated = toMoment(updated_at, updated_offset);
  if (!['title', 'content', 'attachments'].some((field) => field in (json as object))) {
    throw new MalformedError('it has no title, content or attachments');
  }
  const refs = attachments.flatMap((value, index): AttachmentRef[] => {
    const attachment = attachmentSchema.safeParse(typeof value === 'string' ? { cid: value } : value).data;
    const ref = toRef(attachment?.cid);
    if (attachment && ref) return [{ ...ref, type: attachment.type, caption: attachment.name }];
    if (!isNone(value))
      reader.findings.malformed(
        cid,
        `Attachment ${index + 1} was skipped: ${shown(attachment?.cid ?? value)} is not a CID`,
      );
    return [];
  });
  return {
    ...fields,
    ...readMovedArticle(json as Record<string, unknown>, (message) => reader.findings.malformed(cid, message)),
    attachments: refs,
    created,
    updated,
    owner,
    format: format === 'markdown' ? 'markdown' : 'prose',
  };
}

const MAX_FIELD_DEPTH = 8;
/** Each line repeats the names above its value, so the lines can be far longer than the JSON. */
const MAX_FIELD_GROWTH = 4;

function fieldLines(value: unknown, name: string, depth: number): string[] {
  if (typeof value !== 'object' || value === null) return isNone(value) ? [] : [`${name && `${name}: `}${value}`];
  if (depth >= MAX_FIELD_DEPTH) return [`${name}: …`];
  return Object.entries(value).flatMap(([key, inner]) => fieldLines(inner, name ? `${name}.${key}` : key, depth + 1));
}

/** A `REQUEST` comment has no fixed schema, so it is shown as its fields, one to a line, or as its text. */
export async function readRequest(reader: Reader, cid: string): Promise<Article> {
  const bytes = await collect(reader.stream(cid, 'jsonBytes'));
  let content = decodeUnicode(bytes);
  if (content === undefined) throw new MalformedError('it is not text');
  try {
    const lines = fieldLines(parseJson(bytes), '', 0);
    const length = lines.reduce((sum, line) => sum + line.length, 0);
    if (length <= MAX_FIELD_GROWTH * content.length) content = lines.join('\n');
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
  }
  return { ...BLANK_ARTICLE, content: printable(content), format: 'plain' };
}

/** The files of an image manifest, best first, or nothing if these bytes are no manifest. */
export function parseRenditions(bytes: Uint8Array): Ref[] | undefined {
  const json = orNothing(() => parseJson(bytes));
  if (!isObject(json)) return undefined;
  const manifest = manifestSchema.parse(json);
  const thumbnails = manifest.thumbnails.flatMap((value) => thumbnailSchema.safeParse(value).data ?? []);
  const copies = [{ x: 960, y: 960, cid: manifest.default }, ...thumbnails].sort((a, b) => b.x * b.y - a.x * a.y);
  const refs = [manifest.raw, ...copies.map(({ cid }) => cid)].flatMap((cid) => toRef(cid) ?? []);
  return refs.length > 0 ? refs : undefined;
}
