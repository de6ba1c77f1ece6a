import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type { CID } from 'multiformats/cid';
import { CarFile } from '../ipfs/car-file.ts';
import { encodeCar, writeCar } from '../ipfs/car-writer.ts';
import type { Dag } from '../ipfs/dag.ts';
import { UsageError } from '../support/errors.ts';
import { contains, realPath } from '../support/files.ts';

async function digestOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** Refuses to write over a CAR that is being read, a folder, or into the site. */
export function checkCarTarget(file: string, inputs: string[], out?: string): void {
  const target = realPath(file);
  const refuse = (why: string): never => {
    throw new UsageError(`--car ${file} ${why}.`, 'Give --car another file name.');
  };
  if (inputs.some((input) => realPath(input) === target)) refuse('would overwrite a source');
  if (fs.statSync(target, { throwIfNoEntry: false })?.isDirectory()) refuse('is a folder');
  if (out && contains(out, target)) refuse('is inside the site');
}

export async function holdsAlready(file: string, dag: Dag, roots: CID[] = [dag.root]): Promise<boolean> {
  const car = await CarFile.open(file).catch(() => undefined);
  car?.close();
  if (car?.roots.join() !== roots.join()) return false;
  return (await digestOf(fs.createReadStream(file))) === (await digestOf(encodeCar(roots, dag.blocks())));
}

/** False where the file was already exactly this, and so was left alone. */
export async function saveCar(
  file: string,
  dag: Dag,
  signal?: AbortSignal,
  roots: CID[] = [dag.root],
): Promise<boolean> {
  if (await holdsAlready(file, dag, roots)) return false;
  await writeCar(file, roots, dag.blocks(), signal);
  return true;
}
