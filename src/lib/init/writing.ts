import fs from 'node:fs';
import type { Generator } from '../pack/generators/generator.ts';
import { openFolder } from '../pack/source/folder.ts';

/** A blog that is already on disk. */
export interface Writing {
  generator: Pick<Generator, 'name' | 'isProject'>;
  title: string | undefined;
}

/** A build would publish a lone README, but it is also all that a new repository holds. */
const README = /^readme\.\w+$/i;

/** What `dir` holds, if it has anything that a build would read as a post. */
export async function findWriting(dir: string): Promise<Writing | undefined> {
  if (!fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  // The first build reports what cannot be understood.
  const folder = await openFolder(dir, () => {});
  if (folder.candidates.every((file) => README.test(file))) return undefined;
  return { generator: folder.generator, title: folder.rules.identity?.title || undefined };
}
