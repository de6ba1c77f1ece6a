import path from 'node:path';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { readFolder, writeAtomically } from '../../src/lib/support/files.ts';

/** Drawn once and kept, as the library that would draw them again is among what is being compared. */
const PICTURES_DIR = path.join(PACKAGE_DIR, 'scripts', 'rig', 'pictures');
/** Enough for two segments of the search index. */
const NOTES = 20;
const WORDS = ['café', 'Straße', 'strasse', '春雨', 'ΟΔΟΣ', 'weir', 'Ärger'];

const post = (fields: string, text: string): string => `---\n${fields}\n---\n${text}\n`;

/** Writes a small sample blog of all that systems treat differently: pictures, accents, letter case and equal dates. */
export function writePictureBlog(dir: string): string {
  const pictures = readFolder(PICTURES_DIR);
  const shown = [...pictures.map((picture) => picture.path), 'kärtchen.svg'].map((name) => `![A sample](${name})`);
  const texts: Record<string, string> = {
    'été/index.md': post('title: Été\ndate: 2024-06-01', [...shown, '[A table](table.csv)'].join('\n\n')),
    'été/kärtchen.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">\n<circle r="4"/>\n</svg>\n',
    'été/table.csv': 'a,b\n1,2\n',
  };
  for (let n = 0; n < NOTES; n++) {
    const word = WORDS[n % WORDS.length];
    const slug = n < WORDS.length ? word : `note-${n}`;
    const fields = `title: Sample ${n}\nslug: ${slug}\ndate: 2024-01-0${1 + (n % 3)}\ntags: [${word}]`;
    texts[`${n % 2 ? 'Z' : 'é'}${n}.md`] = post(fields, `Sample words on ${word}, number ${n}. #${word}`);
  }
  for (const { path: name, content } of pictures) writeAtomically(path.join(dir, 'été', name), content);
  for (const [file, text] of Object.entries(texts)) writeAtomically(path.join(dir, file), text);
  return dir;
}
