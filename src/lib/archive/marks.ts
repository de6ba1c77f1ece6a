import { groupBy, uniqueBy } from '../support/collections.ts';
import { MalformedError } from '../support/errors.ts';
import { oneLine, printable, truncate } from '../support/text.ts';
import type { Reader } from './reader.ts';
import { entrySchema, isNone, isObject, markSchema, type Ref, shown, toRef } from './schemas.ts';
import { readTree, type Slot, type TreeKind } from './tree.ts';

const COMMENT_TYPES = ['ARTICLE', 'AUDIO', 'REQUEST'] as const;
/** An entry takes about this much memory, however few bytes spell it. */
const ENTRY_COST = 256;

export interface CommentRef extends Ref {
  type: (typeof COMMENT_TYPES)[number];
}

/** What one user did to one item. */
export interface Mark extends Ref {
  /** Set where the item's name is no CID: the mark still counts, and the item cannot be looked up. */
  opaque?: true;
  like: boolean;
  /** Newest first. */
  comments: CommentRef[];
}

function toComments(values: unknown[], reader: Reader, map: string): CommentRef[] {
  return values.flatMap((value) => {
    reader.allowance?.spend(ENTRY_COST);
    const entry = entrySchema.safeParse(value).data;
    const ref = toRef(entry?.cid);
    const type = COMMENT_TYPES.find((known) => known === entry?.type);
    if (ref && type) return [{ ...ref, type }];
    reader.findings.malformed(
      ref?.cid ?? map,
      `A comment was skipped: ${ref ? `its type ${shown(entry?.type)} is unknown` : 'it has no CID'}`,
    );
    if (ref) reader.context.onFile?.(ref.cid);
    return [];
  });
}

function toItem(name: string): Pick<Mark, 'cid' | 'key' | 'opaque'> {
  const cid = truncate(oneLine(printable(name)), 100);
  return toRef(name) ?? { cid, key: `opaque:${cid}`, opaque: true };
}

const MARKS: TreeKind<Mark> = {
  what: 'A map of likes and comments',
  depthLimit: 'shardDepth',
  parse(json, reader, cid) {
    const marks = isObject(json) && 'marks' in json ? json.marks : json;
    if (isNone(marks) || (Array.isArray(marks) && marks.length === 0)) return [];
    if (!isObject(marks)) throw new MalformedError('it has no "marks" map');
    return Object.entries(marks).flatMap(([name, value]): Slot<Mark>[] => {
      reader.allowance?.spend(ENTRY_COST);
      const branch = toRef(value);
      if (branch) return [{ branch }];
      if (isNone(value)) return [];
      const mark = markSchema.safeParse(value).data;
      if (mark) return [{ ...toItem(name), like: mark.like, comments: toComments(mark.comments, reader, cid) }];
      reader.findings.malformed(
        cid,
        `The mark ${shown(name)} was skipped: ${shown(value)} is neither a mark nor the CID of a shard`,
      );
      return [];
    });
  },
};

/** Marks by item key, in the order written. Two spellings of one CID are one item. */
export async function readMarks(reader: Reader, map: Ref | undefined): Promise<Map<string, Mark>> {
  const entries = (await readTree(reader, map, MARKS)).filter(({ like, comments }) => like || comments.length > 0);
  const marks = new Map<string, Mark>();
  for (const [key, spellings] of groupBy(entries.map((mark) => [mark.key, mark]))) {
    const comments = spellings.toReversed().flatMap((mark) => mark.comments);
    marks.set(key, {
      ...(spellings[0] as Mark),
      like: spellings.some(({ like }) => like),
      comments: uniqueBy(comments, (comment) => comment.key),
    });
  }
  return marks;
}
