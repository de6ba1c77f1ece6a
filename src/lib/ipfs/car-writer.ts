import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { CarWriter } from '@ipld/car/writer';
import type { CID } from 'multiformats/cid';
import { sweepTemporaries, temporaryName } from '../support/files.ts';
import { rename } from '../support/rename.ts';
import type { Block } from './cid.ts';

export type Blocks = AsyncIterable<Block> | Iterable<Block>;

/** The bytes of a CARv1, made as they are read. */
export async function* encodeCar(roots: CID[], blocks: Blocks): AsyncGenerator<Uint8Array> {
  const { writer, out } = CarWriter.create(roots);
  const writing = (async () => {
    try {
      for await (const block of blocks) await writer.put(block);
    } finally {
      await writer.close();
    }
  })();
  writing.catch(() => {});
  yield* out;
  await writing;
}

/** An earlier file of that name stays until the new one is whole. Returns the size. */
export async function writeCar(file: string, roots: CID[], blocks: Blocks, signal?: AbortSignal): Promise<number> {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  sweepTemporaries(path.dirname(file), path.basename(file));
  const temporary = temporaryName(file);
  try {
    await pipeline(encodeCar(roots, blocks), fs.createWriteStream(temporary, { flush: true, highWaterMark: 2 ** 20 }), {
      signal,
    });
    await rename(temporary, file);
    return fs.statSync(file).size;
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
