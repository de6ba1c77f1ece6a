import fc from 'fast-check';
import { CID } from 'multiformats/cid';
import { expect, test } from 'vitest';
import { DAG_PB, keyOf, makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { decodeMessage, encodeMessage } from '../../src/lib/ipfs/p2p/bitswap-message.ts';
import { isPublicIp } from '../../src/lib/net/addresses.ts';
import { BadReplyError } from '../../src/lib/net/errors.ts';

const block = makeBlock(RAW, Buffer.from('hello'));
const old = makeBlock(DAG_PB, Buffer.from('old'));
const whole = encodeMessage({
  wants: [
    { cid: block.cid, sendDontHave: true },
    { cid: old.cid, cancel: true, isHave: true },
  ],
  blocks: [block, { ...old, cid: CID.createV0(old.cid.multihash) }],
  presences: [{ cid: block.cid, has: false }],
});

test('a message comes back as it was sent, each block known by its hash', () => {
  const { wants, blocks, presences } = decodeMessage(whole);
  expect(wants.map((want) => ({ ...want, cid: String(want.cid) }))).toEqual([
    { cid: String(block.cid), cancel: false, isHave: false, sendDontHave: true },
    { cid: String(old.cid), cancel: true, isHave: true, sendDontHave: false },
  ]);
  expect(blocks.map(({ key }) => key)).toEqual([keyOf(block.cid), keyOf(old.cid)]);
  expect(presences).toMatchObject([{ has: false }]);
  // The prefixes that the specification gives for a raw CIDv1 and for a CIDv0.
  expect(Buffer.from(whole).toString('hex')).toMatch(/0a0401551220.*0a0400701220/);
});

test('any bytes decode to no more than they hold, or are refused as a bad reply', () => {
  const damaged = fc
    .tuple(fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 }), fc.nat(whole.length))
    .map(([edits, cut]) => Object.assign(Uint8Array.from(whole), Object.fromEntries(edits)).subarray(0, cut * 2));
  const outcomes = { decoded: 0, refused: 0 };
  const holds = (bytes) => {
    let message;
    try {
      message = decodeMessage(bytes);
    } catch (error) {
      outcomes.refused++;
      return error instanceof BadReplyError;
    }
    outcomes.decoded++;
    return message.blocks.reduce((sum, found) => sum + found.bytes.length, 0) <= bytes.length;
  };
  fc.assert(fc.property(fc.oneof(damaged, fc.uint8Array({ maxLength: 60 })), holds), { seed: 13, numRuns: 10_000 });
  expect(Math.min(outcomes.decoded, outcomes.refused)).toBeGreaterThan(500);
  expect(() => decodeMessage(Buffer.alloc(2 ** 22, Buffer.from([0x28, 0])))).toThrow(BadReplyError);
});

test('only a public address is public', () => {
  const others =
    '127.0.0.1 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 0.0.0.0 224.0.0.1 :: ::1 fe80::1 fd00::1 ::ffff:127.0.0.1 64:ff9b::7f00:1 0x7f.1 name';
  expect(others.split(' ').filter(isPublicIp)).toEqual([]);
  expect(['8.8.8.8', '2606:4700::1111', '::ffff:8.8.8.8'].every(isPublicIp)).toBe(true);
});
