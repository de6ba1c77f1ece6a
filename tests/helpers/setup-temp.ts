import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';

/** Makes the folder that holds every `tempDir()` of a run, and deletes it afterwards. */
export default async function setup({ provide }) {
  const temp = await fs.realpath(await fs.mkdtemp(path.join(os.tmpdir(), 'pinpress-test-')));
  provide('temp', temp);
  // Not rmSync: this can take many seconds, in which Vitest must be free to hear its last worker stop.
  // Otherwise it reports that the worker of whichever file ran last could not be ended.
  return () => fs.rm(temp, { recursive: true, force: true });
}
