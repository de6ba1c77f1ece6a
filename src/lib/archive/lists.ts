import type * as z from 'zod';
import { uniqueBy } from '../support/collections.ts';
import { MalformedError } from '../support/errors.ts';
import type { Moment } from '../support/time.ts';
import type { Reader } from './reader.ts';
import { entrySchema, isNone, isObject, type Ref, shown, toRef } from './schemas.ts';
import { readTree, type Slot, type TreeKind } from './tree.ts';

export interface PostRef extends Ref {
  /** The entry's timestamp. */
  published?: Moment | undefined;
}

/** People Post's word for a followed user. */
export interface Idol {
  id: string;
  /** The follower's own name for them. */
  nickname: string;
}

type Entry = z.output<typeof entrySchema>;

/** What an entry of a list comes to: something to keep, a reason to skip it, or nothing at all. */
type Parsed<T> = { slot: Slot<T> } | { fault: string } | undefined;

interface ListFormat<T> {
  /** The field that holds the entries. */
  wrapper: string;
  /** For messages: "A list of posts". */
  what: string;
  parseItem(entry: Entry, ref: Ref | undefined): Parsed<T>;
}

const FOLD = '_IDX';

const notACid = ({ cid }: Entry): { fault: string } => ({ fault: `${shown(cid)} is not a CID` });

/** The design wraps a list as `posts` or `idols`, or not at all; the client wraps a fold as `items`. */
function entriesOf(json: unknown, wrapper: string): unknown[] {
  if (Array.isArray(json)) return json;
  if (!isObject(json)) throw new MalformedError('it is not a list');
  const values = [json[wrapper], json.items];
  const lists = values.filter(Array.isArray);
  if (lists.length > 0) return lists.flat();

  const hasNoFields = Object.keys(json).length === 0;
  const hasUnsetList = (wrapper in json || 'items' in json) && values.every(isNone);
  if (hasNoFields || hasUnsetList) return [];
  throw new MalformedError(`it has no "${wrapper}" or "items" list`);
}

function parseEntry<T>(format: ListFormat<T>, entry: Entry | undefined, ref: Ref | undefined): Parsed<T> {
  if (!entry) return { fault: 'it is not a JSON object' };
  if (entry.type !== FOLD) return format.parseItem(entry, ref);
  return ref ? { slot: { branch: ref } } : notACid(entry);
}

function listKind<T>(format: ListFormat<T>): TreeKind<T> {
  const { wrapper, what } = format;
  return {
    what,
    depthLimit: 'foldDepth',
    parse: (json, reader, listCid) =>
      entriesOf(json, wrapper).flatMap((value, index): Slot<T>[] => {
        const entry = entrySchema.safeParse(value).data;
        const ref = toRef(entry?.cid);
        const parsed = parseEntry(format, entry, ref);
        if (!parsed) return [];
        if ('slot' in parsed) return [parsed.slot];
        const message = `Entry ${index + 1} of ${what.toLowerCase()} was skipped: ${parsed.fault}`;
        reader.findings.malformed(ref?.cid ?? listCid, message);
        // A backup keeps even what cannot be shown.
        if (ref) reader.context.onFile?.(ref.cid);
        return [];
      }),
  };
}

const POSTS = listKind<PostRef>({
  wrapper: 'posts',
  what: 'A list of posts',
  parseItem(entry, ref) {
    if (entry.type !== 'ARTICLE') return { fault: `its type is ${shown(entry.type)}, not "ARTICLE"` };
    return ref ? { slot: { ...ref, published: entry.timestamp } } : notACid(entry);
  },
});

const IDOLS = listKind<Idol>({
  wrapper: 'idols',
  what: 'A list of followed users',
  parseItem({ type, id, nickname }) {
    if (type && type !== 'USER') return { fault: `its type is ${shown(type)}, not "USER"` };
    return id ? { slot: { id, nickname } } : undefined;
  },
});

/** The posts of a list and its folds: newest first, in the author's order. */
export async function readPosts(reader: Reader, list: Ref | undefined): Promise<PostRef[]> {
  return uniqueBy(await readTree(reader, list, POSTS), ({ key }) => key);
}

/** The followed users of a list and its folds, newest first. */
export async function readIdols(reader: Reader, list: Ref | undefined): Promise<Idol[]> {
  return uniqueBy(await readTree(reader, list, IDOLS), ({ id }) => id);
}
