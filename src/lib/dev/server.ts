import fs from 'node:fs';
import type http from 'node:http';
import path from 'node:path';
import { BUILD_DIR } from '../config/installation.ts';
import { SEARCH_DIR } from '../site/plan/site-data.ts';
import { messageOf } from '../support/errors.ts';
import { orNothing } from '../support/or-nothing.ts';
import { percentDecoded } from '../support/text.ts';
import { serveFiles } from './site-files.ts';
import type { Status } from './status.ts';

export interface ServedSite {
  readonly status: Status;
  /** None until a build has succeeded. */
  readonly dir: string | undefined;
  /** Waits until there is something to answer with. */
  prepare(need: 'page' | 'search' | 'file'): Promise<void>;
}

/** No site has a path that starts with a dot. */
const SCRIPT_PATH = '/.pinpress/dev.js';
const EVENTS_PATH = '/.pinpress/events';
/** Any web site can point a name of its own at 127.0.0.1, and would then be allowed to read the drafts. */
const OWN_HOST = /^(127\.0\.0\.1|\[::1\]|([\w-]+\.)*localhost)(:\d+)?$/i;
const BLANK_PAGE =
  '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,"><title>pinpress dev</title>';
const TEXT = { 'content-type': 'text/plain; charset=utf-8' };

function readPage(dir: string, pathname: string): Buffer | undefined {
  const file = percentDecoded(pathname).replace(/\/$/, '/index.html');
  return /[/\\]\./.test(file) ? undefined : orNothing(() => fs.readFileSync(path.join(dir, file)));
}

/** Answers the browser. The script is added to a page as it is sent, so no file ever holds it. */
export class DevServer {
  readonly #site: ServedSite;
  readonly #script = fs.readFileSync(path.join(BUILD_DIR, 'dev-page-script.js'));
  readonly #openPages = new Set<http.ServerResponse>();

  constructor(site: ServedSite) {
    this.#site = site;
  }

  readonly handle: http.RequestListener = (request, response) => {
    this.#answer(request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else response.writeHead(500, TEXT).end(messageOf(error));
    });
  };

  /** Tells every open page how things stand. */
  announce(pages: Iterable<http.ServerResponse> = this.#openPages): void {
    for (const page of pages) page.write(`retry: 500\ndata: ${JSON.stringify(this.#site.status)}\n\n`);
  }

  async #answer(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    if (!OWN_HOST.test(request.headers.host ?? ''))
      return void response.writeHead(403, TEXT).end('pinpress dev shows drafts. Open it as 127.0.0.1 or localhost.\n');
    response.setHeader('cache-control', 'no-cache').setHeader('cross-origin-resource-policy', 'same-origin');
    const [pathname = ''] = (request.url ?? '').split('?');
    if (pathname === SCRIPT_PATH)
      return void response.writeHead(200, { 'content-type': 'text/javascript; charset=utf-8' }).end(this.#script);

    const isPage = /(\/|\.html?)$/.test(pathname);
    if (pathname.startsWith(`/${SEARCH_DIR}/`)) await this.#site.prepare('search');
    else await this.#site.prepare(isPage ? 'page' : 'file');
    if (pathname === EVENTS_PATH) return this.#subscribe(response);

    const { dir } = this.#site;
    if (!dir) return this.#sendPage(response, 503, BLANK_PAGE);
    const notFound = (): void => this.#sendPage(response, 404, readPage(dir, '/404.html') ?? BLANK_PAGE);
    if (!isPage) return serveFiles(dir)(request, response, notFound);
    const page = readPage(dir, pathname);
    return page ? this.#sendPage(response, 200, page) : notFound();
  }

  #subscribe(response: http.ServerResponse): void {
    if (response.destroyed) return;
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.on('close', () => this.#openPages.delete(response));
    this.#openPages.add(response);
    this.announce([response]);
  }

  /** A script from the site's own origin is one that its Content-Security-Policy allows already. */
  #sendPage(response: http.ServerResponse, code: number, html: Buffer | string): void {
    response.writeHead(code, { 'content-type': 'text/html; charset=utf-8' }).write(html);
    response.end(`<script type="module" src="${SCRIPT_PATH}?edition=${this.#site.status.edition}"></script>`);
  }
}
