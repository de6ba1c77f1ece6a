import fs from 'node:fs';
import path from 'node:path';
import { listenOnLoopback } from '../dev/loopback.ts';
import { refuseDevFolder } from '../storage/dev-folder.ts';
import { usageError } from '../support/errors.ts';
import { readIfPresent } from '../support/files.ts';

export interface Preview {
  url: string;
  close(): Promise<void>;
}

/** Serves a built site on loopback. With no `port`, takes 4321 or the next that is free. */
export async function preview({ dir = 'dist', port }: { dir?: string; port?: number } = {}): Promise<Preview> {
  refuseDevFolder(dir);
  if (!fs.existsSync(path.join(dir, 'index.html')))
    throw usageError(
      'not-a-site',
      `There is no site in ${dir}.`,
      'Run pinpress build first, or name the folder that it wrote.',
      { file: dir },
    );
  const { serveFiles } = await import('../dev/site-files.ts');
  const serve = serveFiles(dir);
  const { url, close } = await listenOnLoopback((request, response) => {
    const notFound = (): void =>
      void response
        .writeHead(404, { 'content-type': 'text/html; charset=utf-8' })
        .end(readIfPresent(path.join(dir, '404.html')));
    serve(request, response, notFound);
  }, port);
  return { url, close };
}
