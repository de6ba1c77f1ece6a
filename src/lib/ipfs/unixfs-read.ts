import * as dagPb from '@ipld/dag-pb';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { type Limits, pastLimit } from '../config/limits.ts';
import { mapAhead, yieldToEventLoop } from '../support/concurrency.ts';
import { MalformedError, PinpressError, pinpressError } from '../support/errors.ts';
import { orNothing } from '../support/or-nothing.ts';
import type { GetBlock } from './block-store.ts';
import { DAG_PB, RAW } from './cid.ts';
import type { Content } from './unixfs-write.ts';

export type SizeLimit = 'jsonBytes' | 'attachmentBytes' | 'imageBytes';

const READ_AHEAD = 8;
/** Past this many blocks, a file must bring content in proportion. */
const FREE_BLOCKS = 20_000;
const MIN_BYTES_PER_BLOCK = 256;
/** `json` and `dag-json` blocks hold their text as a raw block does. */
const PLAIN_CODECS = [RAW, 0x0200, 0x0129];
/** The tags of its two fields. */
const DAG_PB_FIRST_BYTES = [0x0a, 0x12];

interface FileNode {
  data: Uint8Array | undefined;
  links: CID[];
  size: number;
}

function decodeFileNode(cid: CID, bytes: Uint8Array): FileNode {
  if (PLAIN_CODECS.includes(cid.code)) return { data: bytes, links: [], size: bytes.length };
  try {
    if (cid.code === DAG_PB) {
      const { Data, Links } = dagPb.decode(bytes);
      const node = UnixFS.unmarshal(Data as Uint8Array);
      if (node.type === 'file' || node.type === 'raw') {
        return { data: node.data, links: Links.map(({ Hash }) => Hash), size: Number(node.fileSize()) };
      }
    }
  } catch {
    throw new MalformedError('it is not valid UnixFS');
  }
  throw new MalformedError('it is not a file');
}

/** Files are told apart by their hash alone, so a raw CID must not give a second content for a UnixFS node's hash. */
function refuseDisguisedNode(cid: CID, bytes: Uint8Array): void {
  if (cid.code === DAG_PB || !DAG_PB_FIRST_BYTES.includes(bytes[0] ?? 0)) return;
  if (!orNothing(() => decodeFileNode(CID.createV1(DAG_PB, cid.multihash), bytes))) return;
  throw new MalformedError("it names another file's first block as if that were a whole file");
}

/**
 * A file's bytes in order, in constant memory. The exporter library is not used here because it has no bound on
 * depth, on read-ahead, or on a few blocks that link to each other millions of times.
 */
export async function* streamFile(
  get: GetBlock,
  root: CID,
  limits: Limits,
  sizeLimit: SizeLimit,
): AsyncGenerator<Uint8Array> {
  const load = async (cid: CID): Promise<FileNode> => decodeFileNode(cid, await get(cid));
  const topBytes = await get(root);
  refuseDisguisedNode(root, topBytes);
  const top = decodeFileNode(root, topBytes);
  if (top.size > limits[sizeLimit])
    throw new MalformedError(pastLimit(`it claims ${top.size} bytes`, sizeLimit, limits));
  let sent = 0;
  let visits = 0;

  async function* walk(node: FileNode, depth: number): AsyncGenerator<Uint8Array> {
    if (depth > limits.fileDepth)
      throw new MalformedError(pastLimit('its blocks nest too deeply', 'fileDepth', limits));
    sent += node.data?.length ?? 0;
    if (sent > top.size) throw new MalformedError(`it is longer than the ${top.size} bytes that it claims`);
    visits++;
    if (visits > FREE_BLOCKS + sent / MIN_BYTES_PER_BLOCK)
      throw new MalformedError('it has far more blocks than content');
    if (node.data?.length) yield node.data;
    if (node.links.length === 0) return;
    for await (const child of mapAhead(node.links, READ_AHEAD, load)) {
      await yieldToEventLoop();
      yield* walk(child, depth + 1);
    }
  }

  yield* walk(top, 1);
  if (sent < top.size) throw new MalformedError(`it is shorter than the ${top.size} bytes that it claims`);
}

/** Reads to the end, or stops after the chunk that takes it past `enough` bytes. */
export async function collect(content: Content, enough = Number.POSITIVE_INFINITY): Promise<Uint8Array> {
  if (content instanceof Uint8Array) return content;
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of content) {
    parts.push(chunk);
    size += chunk.length;
    if (size > enough) break;
  }
  return parts.length === 1 ? (parts[0] as Uint8Array) : Buffer.concat(parts);
}

function asBlockstore(get: GetBlock) {
  return {
    async *get(cid: CID) {
      yield await get(cid);
    },
  };
}

/** Follows `path` through directories, sharded or not. */
export async function resolvePath(get: GetBlock, root: CID, path: string[]): Promise<CID> {
  if (path.length === 0) return root;
  const { exporter } = await import('ipfs-unixfs-exporter');
  try {
    return (await exporter([root.toString(), ...path].join('/'), asBlockstore(get))).cid;
  } catch (error) {
    if (error instanceof PinpressError) throw error;
    throw pinpressError(
      'no-such-path',
      `There is no ${path.join('/')} under ${root}.`,
      'Check the path that follows the CID.',
    );
  }
}

/** Every file below a directory, by path. */
export async function listTree(get: GetBlock, root: CID, limits: Limits): Promise<Map<string, CID>> {
  const { exporter } = await import('ipfs-unixfs-exporter');
  const files = new Map<string, CID>();
  let entries = 0;
  const visit = async (cid: CID, path: string[]): Promise<void> => {
    if (++entries > limits.items) throw new MalformedError(pastLimit(`${root} holds too many files`, 'items', limits));
    if (path.length > limits.fileDepth)
      throw new MalformedError(pastLimit(`${root} nests too deeply`, 'fileDepth', limits));
    const node = cid.code === DAG_PB ? await exporter(cid, asBlockstore(get)) : undefined;
    if (node?.type !== 'directory') {
      files.set(path.join('/'), cid);
      return;
    }
    for await (const entry of node.entries()) await visit(entry.cid, [...path, entry.name]);
  };
  await visit(root, []);
  return files;
}
