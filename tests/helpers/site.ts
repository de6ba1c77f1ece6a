import sirv from 'sirv';
import { serve } from '../../scripts/rig/servers.ts';

/** Serves a site under a path prefix. Gives its home URL, and the server to close. */
export async function serveUnderPrefix(dir, edit = undefined) {
  const files = sirv(dir, { dev: true });
  const prefix = '/some/folder';
  const running = await serve((request, response) => {
    if (!request.url.startsWith(`${prefix}/`)) return response.writeHead(404).end();
    request.url = request.url.slice(prefix.length);
    if (!edit?.(request, response)) files(request, response);
  });
  return { ...running, home: `${running.url}${prefix}/` };
}
