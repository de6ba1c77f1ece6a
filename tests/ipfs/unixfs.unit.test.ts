import fs from 'node:fs';
import path from 'node:path';
import * as dagPb from '@ipld/dag-pb';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { identity } from 'multiformats/hashes/identity';
import { describe, expect, onTestFinished, test } from 'vitest';
import { limitsSchema } from '../../src/lib/config/limits.ts';
import { BlockStore } from '../../src/lib/ipfs/block-store.ts';
import { DAG_PB, makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { Network, NO_NETWORK } from '../../src/lib/ipfs/network.ts';
import { collect, listTree, resolvePath, streamFile } from '../../src/lib/ipfs/unixfs-read.ts';
import { importFile } from '../../src/lib/ipfs/unixfs-write.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import { sha256 } from '../../src/lib/support/hash.ts';
import { SHARED, tempDir } from '../helpers/workspace.ts';

const limits = limitsSchema.parse({});
const read = async (get, cid) => Buffer.from(await collect(streamFile(get, cid, limits, 'attachmentBytes')));

async function open(...cars) {
  const store = await BlockStore.open(
    cars.map((address) => ({ kind: 'car', address })),
    new Cache(tempDir()),
    limits,
    new Network(NO_NETWORK, {}),
    { concurrency: 1, retries: 0, timeoutMs: 1 },
  );
  onTestFinished(() => store.close());
  return { get: (cid) => store.get(cid), root: store.cars[0]?.roots[0] };
}

test('the profile gives its published test vector', async () => {
  expect((await importFile(Buffer.from('hello world'))).cid).toBe(
    'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e',
  );
});

test('an identity CID needs no source, up to 128 bytes', async () => {
  const { get } = await open();
  const inline = (text) => CID.createV1(RAW, identity.digest(Buffer.from(text)));
  expect(String(await read(get, inline('inline')))).toBe('inline');
  await expect(read(get, inline('x'.repeat(129)))).rejects.toThrow(/more than 128 bytes/);
});

describe('a hostile file', () => {
  const blocks = new Map();
  const get = async (cid) => blocks.get(cid.toString());
  const put = ({ cid, bytes }) => blocks.set(cid.toString(), bytes) && cid;
  const node = (children, size) =>
    put(
      makeBlock(
        DAG_PB,
        dagPb.encode({
          Data: new UnixFS({ type: 'file', blockSizes: [BigInt(size)] }).marshal(),
          Links: children.map((Hash) => ({ Hash })),
        }),
      ),
    );
  const leaf = (text) => put(makeBlock(RAW, Buffer.from(text)));
  const tower = (levels, width, base, size) =>
    Array.from({ length: levels }).reduce((below) => node(Array(width).fill(below), size), base);

  test.each([
    ['claims a petabyte', node([leaf('a')], 1e15), /limits.attachmentBytes/],
    ['nests 100 deep', tower(100, 1, leaf('a'), 1), /limits.fileDepth/],
    ['is longer than it claims', tower(20, 10, leaf('a'), 5), /longer than/],
    ['is shorter than it claims', node([leaf('a')], 5), /shorter than/],
    ['links to nothing 10^20 times', tower(20, 10, leaf(''), 5), /far more blocks/],
    ['is not UnixFS', put(makeBlock(DAG_PB, Buffer.from('junk'))), /not valid UnixFS/],
  ])('that %s is refused', async (_name, cid, message) => {
    await expect(read(get, cid)).rejects.toThrow(message);
  });
});

describe.skipIf(!fs.existsSync(SHARED))('the gateway conformance CAR files', () => {
  const fixture = (name) =>
    open(
      path.join(
        SHARED,
        'ipfs-fixtures',
        fs
          .readdirSync(path.join(SHARED, 'ipfs-fixtures'), { recursive: true })
          .find((file) => file.endsWith(`${name}.car`)),
      ),
    );
  const MULTIBLOCK = '998785f13287a9aabc2d7048e4c2905d502ff13ef40f2d135f163b5a762701c5';
  const at = async ({ get, root }, file) => read(get, await resolvePath(get, root, file.split('/')));

  test('a folder of single-block and multi-block files', async () => {
    const car = await fixture('subdir-with-mixed-block-files');
    expect(String(await at(car, 'subdir/hello.txt'))).toBe('hello world\n');
    expect(sha256(await at(car, 'subdir/multiblock.txt')).toString('hex')).toBe(MULTIBLOCK);
  });

  test('two names for one block', async () => {
    const car = await fixture('dir-with-duplicate-files');
    expect(await at(car, 'ascii.txt')).toHaveLength(31);
    expect(await at(car, 'ascii-copy.txt')).toEqual(await at(car, 'ascii.txt'));
  });

  test('a sharded folder', async () => {
    const car = await fixture('single-layer-hamt-with-multi-block-files');
    expect((await listTree(car.get, car.root, limits)).size).toBe(1000);
    expect(sha256(await at(car, '685.txt')).toString('hex')).toBe(MULTIBLOCK);
  });

  test('a file that lacks its middle block', async () => {
    const { get, root } = await fixture('file-3k-and-3-blocks-missing-block');
    expect((await streamFile(get, root, limits, 'attachmentBytes').next()).value).toHaveLength(1024);
    await expect(read(get, root)).rejects.toThrow('QmSNLTo6Wv9dfroVaw7MFYjLqf9ho7PKrgsjdzYDtv8h1W');
  });
});
