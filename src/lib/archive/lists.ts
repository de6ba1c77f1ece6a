import type * as z from 'zod';
import { MalformedError } from '../support/errors.ts';
import type { Reader } from './reader.ts';
import { entrySchema, isNone, isObject, type Ref, shown, toRef } from './schemas.ts';
import { readTree, type Slot, type TreeKind } from './tree.ts';

export interface PostRef extends Ref {
  /** The entry's timestamp, in milliseconds. */
  time?: number | undefined;
}

export interface Idol {
  id: string;
  /** The follower's own name for them. */
  nickname: string;
}

type Entry = z.output<typeof entrySchema>;

/** The design wraps a list as `posts` or `idols`, or not at all; the client wraps a fold as `items`. */
function entriesOf(json: unknown, wrapper: string): unknown[] {
  if (Array.isArray(json)) return json;
  if (!isObject(json)) throw new MalformedError('it is not a list');
  const values = [json[wrapper], json.items];
  const lists = values.filter(Array.isArray);
  if (lists.length > 0) return lists.flat();
  const isEmpty = values.every(isNone) && (wrapper in json || 'items' in json || Object.keys(json).length === 0);
  if (!isEmpty) throw new MalformedError(`it has no "${wrapper}" or "items" list`);
  return [];
}

/** `toItem` gives the item, or why the entry is unusable, or nothing for an entry that holds nothing. */
function listKind<T>(
  wrapper: string,
  what: string,
  toItem: (entry: Entry, ref: Ref | undefined) => T | string | undefined,
): TreeKind<T> {
  return {
    what,
    depthLimit: 'foldDepth',
    parse: (json, reader, cid) =>
      entriesOf(json, wrapper).flatMap((value, index): Slot<T>[] => {
        const entry = entrySchema.safeParse(value).data;
        const ref = toRef(entry?.cid);
        let slot: Slot<T> | string | undefined = 'it is not a JSON object';
        if (entry?.type === '_IDX') slot = ref ? { branch: ref } : `${shown(entry.cid)} is not a CID`;
        else if (entry) slot = toItem(entry, ref);
        if (typeof slot !== 'string') return slot ? [slot] : [];
        reader.diagnostics.malformed(
          ref?.cid ?? cid,
          `Entry ${index + 1} of ${what.toLowerCase()} was skipped: ${slot}`,
        );
        if (ref) reader.context.onFile?.(ref.cid);
        return [];
      }),
  };
}

const POSTS = listKind<PostRef>('posts', 'A list of posts', (entry, ref) => {
  if (entry.type !== 'ARTICLE') return `its type is ${shown(entry.type)}, not "ARTICLE"`;
  return ref ? { ...ref, time: entry.timestamp } : `${shown(entry.cid)} is not a CID`;
});

const IDOLS = listKind<Idol>('idols', 'A list of followed users', ({ type, id, nickname }) => {
  if (type && type !== 'USER') return `its type is ${shown(type)}, not "USER"`;
  return id ? { id, nickname } : undefined;
});

export function firstOfEach<T>(items: T[], identity: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(identity(item)).size);
}

/** Newest first, in the author's order. */
export async function readPosts(reader: Reader, list: Ref | undefined): Promise<PostRef[]> {
  return firstOfEach(await readTree(reader, list, POSTS), ({ key }) => key);
}

export async function readIdols(reader: Reader, list: Ref | undefined): Promise<Idol[]> {
  return firstOfEach(await readTree(reader, list, IDOLS), ({ id }) => id);
}
