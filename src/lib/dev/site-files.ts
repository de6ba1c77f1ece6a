import type http from 'node:http';
import sirv from 'sirv';

export type FileHandler = (request: http.IncomingMessage, response: http.ServerResponse, notFound: () => void) => void;

/** Serves a site's folder as gateways and web hosts do. */
export function serveFiles(dir: string): FileHandler {
  const serve = sirv(dir, { dev: true, etag: true, extensions: ['html'] });
  return (request, response, notFound) => {
    const [, pathname = '', query] = /^\/*([^?]*)(.*)$/.exec(request.url ?? '') ?? [];
    if (/(^|\/)(\.|%2e)/i.test(pathname)) return notFound();
    // Links are relative, so a folder must be seen with its closing slash.
    if (/(^|\/)[^./]+$/.test(pathname) && pathname !== '_redirects')
      return void response.writeHead(301, { location: `/${pathname}/${query}` }).end();
    serve(request, response, notFound);
  };
}
