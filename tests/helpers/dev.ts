import { expect, onTestFinished } from 'vitest';
import { Workspace, writeFiles } from './workspace.ts';

export const SOON = { timeout: 60_000, interval: 25 };

export const post = (title, body = 'Some text.', fields = 'date: 2024-01-02') =>
  `---\ntitle: ${title}\n${fields}\n---\n\n${body}\n`;

/** Runs `pinpress dev` until the test ends, in a workspace that holds `files`. */
export async function startDev(files, args = ['blog', '--port', '0'], space = new Workspace()) {
  const write = (more) => writeFiles(space.dir, more);
  write(files);
  const run = space.start(['dev', ...args, '--json']);
  onTestFinished(async () => {
    run.child.kill();
    await run.done;
  });
  await expect.poll(() => run.output.stdout, SOON).toContain('\n');
  const { url } = JSON.parse(run.output.stdout);
  expect(url, run.output.stderr).toBeDefined();
  const get = async (path = '') => (await fetch(url + path)).text();
  const shows = (path, text) => expect.poll(() => get(path), SOON).toContain(text);
  return { ...run, space, url, write, get, shows };
}
