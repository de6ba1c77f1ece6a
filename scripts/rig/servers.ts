import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Block, keyOfText } from '../../src/lib/ipfs/cid.ts';

export interface Server {
  url: string;
  /** The path and query of every request so far. */
  requests: string[];
  /** Bytes received so far. */
  received(): number;
  close(): Promise<void>;
}

export async function serve(handler: http.RequestListener): Promise<Server> {
  const requests: string[] = [];
  const sockets: { bytesRead: number }[] = [];
  const server = http.createServer((request, response) => {
    requests.push(request.url ?? '');
    handler(request, response);
  });
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    received: () => sockets.reduce((sum, { bytesRead }) => sum + bytesRead, 0),
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/** For a program that must be told its port. */
export async function freePort(): Promise<number> {
  const { url, close } = await serve(() => {});
  await close();
  return Number(new URL(url).port);
}

/** Answers as a trustless gateway that has `blocks`. */
export function gatewayOver(blocks: ReadonlyMap<string, Block>, delayMs = 0): http.RequestListener {
  return (request, response) => {
    const cid = /^\/ipfs\/(\w+)/.exec(request.url ?? '')?.[1];
    const block = cid ? blocks.get(keyOfText(cid)) : undefined;
    setTimeout(
      () => response.writeHead(block ? 200 : 404, { 'content-type': 'application/vnd.ipld.raw' }).end(block?.bytes),
      delayMs,
    );
  };
}

/** Passes a request on to `origin`, trailers and all. */
export function proxyTo(origin: string): http.RequestListener {
  return (request, response) => {
    const onward = http.request(origin + request.url, { method: request.method, headers: request.headers }, (reply) => {
      response.writeHead(reply.statusCode ?? 502, reply.headers);
      reply.on('end', () => response.addTrailers(reply.trailers)).pipe(response);
    });
    request.on('error', () => onward.destroy()).pipe(onward.on('error', () => response.destroy()));
  };
}
