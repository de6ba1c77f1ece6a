import { createHash } from 'node:crypto';
import fs from 'node:fs';
import * as dagCbor from '@ipld/dag-cbor';
import { varint } from 'multiformats';
import { CID } from 'multiformats/cid';
import { CarFile } from '../../ipfs/car-file.ts';
import { encodeCar, writeCar } from '../../ipfs/car-writer.ts';
import type { Block } from '../../ipfs/cid.ts';
import type { Dag } from '../../ipfs/dag.ts';
import { importFile } from '../../ipfs/unixfs-write.ts';
import { usageError } from '../../support/errors.ts';
import { contains, realPath } from '../../support/files.ts';
import { type HostKind, markChanged } from '../target.ts';

async function digestOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** Room for the header of a CAR with thousands of roots. */
const HEADER_BYTES = 256 * 1024;

function isCar(file: string): boolean {
  const start = Buffer.alloc(HEADER_BYTES);
  const fd = fs.openSync(file, 'r');
  try {
    const size = fs.readSync(fd, start);
    const [length, prefix] = varint.decode(start);
    const header = dagCbor.decode<{ version?: number; roots?: unknown }>(
      start.subarray(prefix, Math.min(size, prefix + length)),
    );
    return header.version === 2 || (header.version === 1 && Array.isArray(header.roots));
  } catch {
    return false;
  } finally {
    fs.closeSync(fd);
  }
}

/** By device and inode, so that no link or other spelling of the name hides it. */
function isSameFile(one: string, other: string): boolean {
  const [a, b] = [one, other].map((file) => fs.statSync(file, { bigint: true, throwIfNoEntry: false }));
  return Boolean(a && b && a.dev === b.dev && a.ino === b.ino);
}

function refuse(file: string, why: string): never {
  throw usageError('would-overwrite', `--car ${file} ${why}.`, 'Give --car another file name.', { file });
}

/** Only a CAR may be replaced, or an empty file such as `mktemp` makes. */
function refuseOtherFile(file: string): void {
  if (!fs.lstatSync(file, { throwIfNoEntry: false })) return;
  if (!fs.existsSync(file)) refuse(file, 'is a link that leads nowhere');
  const stat = fs.statSync(file);
  if (stat.isDirectory()) refuse(file, 'is a folder');
  if (!stat.isFile() || (stat.size > 0 && !isCar(file))) refuse(file, 'would overwrite a file that is not a CAR');
}

/** Refuses to write over a file that is being read or is no CAR, or into the site or the theme. */
export function checkCarTarget(file: string, inputs: string[], folders: Record<string, string | undefined> = {}): void {
  if (inputs.some((input) => isSameFile(input, file))) refuse(file, 'would overwrite a source');
  refuseOtherFile(file);
  for (const [what, folder] of Object.entries(folders))
    if (folder && contains(realPath(folder), realPath(file))) refuse(file, `is inside ${what}`);
}

async function holdsAlready(file: string, dag: Dag, roots: CID[] = [dag.root]): Promise<boolean> {
  const car = await CarFile.open(file).catch(() => undefined);
  car?.close();
  if (car?.roots.join() !== roots.join()) return false;
  return (await digestOf(fs.createReadStream(file))) === (await digestOf(encodeCar(roots, dag.blocks())));
}

/** A post in a source folder may attach the very file that is about to be replaced, which shows only in the blocks. */
async function* blocksUnlessAttached(file: string, dag: Dag): AsyncGenerator<Block> {
  const hasContent = fs.existsSync(file) && fs.statSync(file).size > 0;
  const existing = hasContent ? CID.parse((await importFile(fs.createReadStream(file))).cid) : undefined;
  for await (const block of dag.blocks()) {
    if (existing?.equals(block.cid)) refuse(file, 'would overwrite a file that a post attaches');
    yield block;
  }
}

/** False where the file was already exactly this, and so was left alone. */
export async function saveCar(
  file: string,
  dag: Dag,
  signal?: AbortSignal,
  roots: CID[] = [dag.root],
): Promise<boolean> {
  if (await holdsAlready(file, dag, roots)) return false;
  // Again, as a build can be long. A link stays a link, and the CAR that it leads to is replaced.
  refuseOtherFile(file);
  await writeCar(realPath(file), roots, blocksUnlessAttached(file, dag), signal);
  return true;
}

export const carKind: HostKind = {
  setting: 'car',
  flag: { name: 'car', value: '<file>', help: 'write a CAR file' },
  label: 'CAR',
  role: 'file',
  needsNetwork: false,
  open: (file, { observer: { signal } }) => ({
    async send(delivery, report) {
      const { dags, carRoots, dryRun } = delivery;
      const [dag] = dags;
      const changed = dryRun ? !(await holdsAlready(file, dag, carRoots)) : await saveCar(file, dag, signal, carRoots);
      if (changed) markChanged(report, delivery);
      return [];
    },
  }),
};
