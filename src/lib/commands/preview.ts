import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { errorCode, PinpressError, UsageError } from '../support/errors.ts';
import { readIfPresent } from '../support/files.ts';

export interface Preview {
  url: string;
  close(): Promise<void>;
}

const FIRST_PORT = 4321;

function listen(server: http.Server, port: number): Promise<void> {
  return new Promise((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
}

/** Serves a built site on loopback. With no `port`, takes 4321 or else any free one. */
export async function preview({ dir = 'dist', port }: { dir?: string; port?: number } = {}): Promise<Preview> {
  if (!fs.existsSync(path.join(dir, 'index.html')))
    throw new UsageError(`There is no site in ${dir}.`, 'Run pinpress build first, or name the folder that it wrote.');
  const { default: sirv } = await import('sirv');
  const serve = sirv(dir, { dev: true, etag: true, extensions: ['html'] });
  const server = http.createServer((request, response) => {
    const notFound = (): void =>
      void response
        .writeHead(404, { 'content-type': 'text/html; charset=utf-8' })
        .end(readIfPresent(path.join(dir, '404.html')));
    const [, pathname = '', query] = /^\/*([^?]*)(.*)$/.exec(request.url ?? '') ?? [];
    if (/(^|\/)(\.|%2e)/i.test(pathname)) return notFound();
    // Links are relative, so a folder must be seen with its closing slash, as gateways and web hosts show it.
    if (/(^|\/)[^./]+$/.test(pathname) && pathname !== '_redirects')
      return response.writeHead(301, { location: `/${pathname}/${query}` }).end();
    return serve(request, response, notFound);
  });
  try {
    await listen(server, port ?? FIRST_PORT);
  } catch (error) {
    if (errorCode(error) !== 'EADDRINUSE') throw error;
    if (port !== undefined) throw new PinpressError(`Port ${port} is in use.`, 'Choose another with --port.');
    await listen(server, 0);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
