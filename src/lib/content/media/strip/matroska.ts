import { MalformedError } from '../../../support/errors.ts';
import {
  CRC,
  childrenOf,
  type Element,
  filterChildren,
  MAX_HEADER_BYTES,
  readHeader,
  readVint,
  unsigned,
  VOID,
  voidHeader,
} from './ebml.ts';
import type { EditBuffer } from './edit-buffer.ts';
import { isHarmlessTag } from './tags.ts';

const ID = {
  ebml: 0x1a45dfa3,
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  info: 0x1549a966,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackNumber: 0xd7,
  trackType: 0x83,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  position: 0xa7,
  previousSize: 0xab,
  simpleBlock: 0xa3,
  blockGroup: 0xa0,
  block: 0xa1,
  cues: 0x1c53bb6b,
  chapters: 0x1043a770,
  attachments: 0x1941a469,
  tags: 0x1254c367,
  tag: 0x7373,
  targets: 0x63c0,
  simpleTag: 0x67c8,
  tagName: 0x45a3,
};
const KEPT = [ID.ebml, ID.seekHead, ID.info, ID.cues, ID.chapters, ID.timestamp, ID.position, ID.previousSize];
const VIDEO_AND_AUDIO = [1, 2];
const CLUSTER_ID = Buffer.from(ID.cluster.toString(16), 'hex');
const CRC_BYTES = 6;

function field(file: EditBuffer, parent: Buffer, id: number): Buffer {
  for (const child of childrenOf(file, parent)) if (child.id === id) return child.body;
  return Buffer.alloc(0);
}

function keepTag(file: EditBuffer, { id, body }: Element): boolean {
  if (id !== ID.tag) return false;
  const isHarmless = (tag: Buffer): boolean =>
    isHarmlessTag(field(file, tag, ID.tagName).toString('latin1', 0, 64)) &&
    field(file, tag, ID.simpleTag).length === 0;
  filterChildren(
    file,
    body,
    (child) => child.id === ID.targets || (child.id === ID.simpleTag && isHarmless(child.body)),
  );
  return true;
}

function keepTrack(file: EditBuffer, { id, body }: Element, played: Set<number | undefined>): boolean {
  if (id !== ID.trackEntry || !VIDEO_AND_AUDIO.includes(unsigned(field(file, body, ID.trackType)))) return false;
  played.add(unsigned(field(file, body, ID.trackNumber)));
  return true;
}

async function trackOfBlock(file: EditBuffer, id: number, start: number, end: number): Promise<number | undefined> {
  if (id === ID.simpleBlock) return readVint(await file.read(start, 8), 0)?.value;
  return readVint(field(file, await file.read(start, end - start), ID.block), 0)?.value;
}

/**
 * Matroska and WebM. Segments and clusters may be of unknown size, so their children are read as one flat run.
 * Tags and Attachments are emptied and not removed, as the seek head points to them.
 */
export async function stripMatroska(file: EditBuffer): Promise<void> {
  const played = new Set<number | undefined>();
  const emptied = new Map<number, (child: Element) => boolean>([
    [ID.tracks, (child) => keepTrack(file, child, played)],
    [ID.tags, (child) => keepTag(file, child)],
    [ID.attachments, () => false],
  ]);
  /** Where the checksums of the open segment and cluster stand. */
  const checksums = new Map<number, number>();
  let parent = ID.segment;
  let segmentEnd = Number.POSITIVE_INFINITY;
  let start = 0;

  while (start < file.size) {
    const header = readHeader(await file.read(start, MAX_HEADER_BYTES));
    if (!header || (start >= segmentEnd && header.id !== ID.ebml && header.id !== ID.segment)) break;
    const { id, size } = header;
    const bodyStart = start + header.length;
    const isTopLevel = id > 0xff_ffff;
    if (isTopLevel) checksums.delete(ID.cluster);
    if (id === ID.segment) segmentEnd = bodyStart + (size || Number.POSITIVE_INFINITY);
    if (id === ID.segment || id === ID.cluster) {
      parent = id;
      start = bodyStart;
      continue;
    }
    if (size === undefined) break;
    const end = Math.min(bodyStart + size, file.size);
    const editsBefore = file.edits.length;
    const keep = emptied.get(id);

    if (keep) {
      await file.rewrite(bodyStart, end, (body) => filterChildren(file, body, keep));
    } else if (id === CRC && end - start === CRC_BYTES) {
      checksums.set(parent, start);
    } else if (id === VOID) {
      await file.rewrite(bodyStart, end, (body) => body.fill(0));
    } else if (id === ID.simpleBlock || id === ID.blockGroup) {
      if (played.size === 0) throw new MalformedError('it names no track of picture or sound');
      if (!played.has(await trackOfBlock(file, id, bodyStart, end)))
        file.overwrite(start, end, voidHeader(end - start));
    } else if (!KEPT.includes(id)) {
      if (bodyStart + size > file.size) break;
      file.overwrite(start, end, voidHeader(end - start));
    }
    if (file.edits.length > editsBefore) {
      for (const at of checksums.values()) file.overwrite(at, at + CRC_BYTES, voidHeader(CRC_BYTES));
      checksums.clear();
    }
    start = end;
  }
  await file.blankTrailer(start, CLUSTER_ID);
}
