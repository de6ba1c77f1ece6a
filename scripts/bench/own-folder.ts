import path from 'node:path';
import { groupDigits } from '../../src/lib/support/text.ts';
import { copyTexts, postsIn } from './markdown.ts';
import { median, type Run, spread } from './measure.ts';
import { hugo } from './peers.ts';
import { ROUNDS, show, type Timed, type Workbench } from './workbench.ts';

/** Cold builds of the text in a folder of the user's, in turns with Hugo. The folder is only read. */
export async function raceOnFolder(bench: Workbench, folder: string, name: string): Promise<void> {
  const dir = path.join(bench.dir, name);
  const count = copyTexts(folder, dir);
  if (count === 0) throw new Error(`${folder} holds no Markdown files. Give the folder that holds your posts.`);
  const own: Timed[] = [];
  const peer: Run[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    peer.push(await hugo(dir));
    own.push(await bench.pinpress(`${name}-${round}`, 'build', postsIn(dir)));
  }
  const ratio = median(own).seconds / median(peer).seconds;
  show(`Hugo + Pagefind, ${path.basename(folder)} (H)`, median(peer), spread(peer));
  show(`Cold, its ${groupDigits(count)} posts`, median(own), `${ratio.toFixed(3)} H; ${spread(own)}`);
}
