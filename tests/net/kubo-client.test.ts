import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { SOURCE_KINDS } from '../../src/lib/ipfs/sources/index.ts';

test('undici still names the socket of a kubo-rpc-client request, so an endless reply is cut off', async () => {
  const server = http.createServer((_request, response) => {
    const timer = setInterval(() => response.write(Buffer.alloc(65_536)), 5);
    response.on('close', () => clearInterval(timer));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const remote = SOURCE_KINDS.kubo.connect(`http://127.0.0.1:${server.address().port}/api/v0`);
  await remote.prepare();
  const reply = remote.fetchBlock(makeBlock(RAW, Buffer.from('a')).cid, 1000, AbortSignal.timeout(10_000));
  await expect(reply, 'kubo-client.ts no longer sees the socket').rejects.toThrow('sent more than 1000 bytes');
});
