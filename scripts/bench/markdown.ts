// Posts as files that pinpress and its peers all read alike.
import fs from 'node:fs';
import path from 'node:path';
import { listFiles, writeAtomically } from '../../src/lib/support/files.ts';
import { type BenchPost, postAt } from './corpus.ts';

const FRONT_MATTER = /^(---|\+\+\+)\r?\n.*?\n\1\r?\n/s;

/** Where the posts of a site at `dir` are kept. */
export const postsIn = (dir: string): string => path.join(dir, 'content', 'posts');

export function writePost(dir: string, index: number, { title, content, created }: BenchPost = postAt(index)): void {
  const date = new Date(created * 1000).toISOString();
  writeAtomically(
    path.join(postsIn(dir), `post-${index}.md`),
    `---\ntitle: "${title}"\ndate: ${date}\n---\n${content}\n`,
  );
}

/** Template tags would stop Hugo, and pictures would be work for pinpress alone. */
function plainText(source: string): string {
  return source
    .replace(FRONT_MATTER, '')
    .replace(/\{(?=[{%])/g, '{ ')
    .replaceAll('![', '[');
}

/** Writes the text of every Markdown file under `folder` as a post of the site at `dir`, and gives their number. */
export function copyTexts(folder: string, dir: string): number {
  const files = listFiles(folder).filter((file) => /\.(md|markdown)$/i.test(file) && !file.includes('node_modules/'));
  const texts = files.map((file) => plainText(fs.readFileSync(path.join(folder, file), 'utf8')));
  for (const [index, content] of texts.entries())
    writePost(dir, index, { title: `Post ${index}`, content, created: postAt(index).created });
  return texts.length;
}
