import fs from 'node:fs';
import path from 'node:path';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { writeAtomically } from '../../src/lib/support/files.ts';

const FILES = {
  'components/Footer.astro': `---
import badge from './badge.svg?url';
const notes = Object.values(import.meta.glob('./notes/*.txt', { eager: true, query: '?raw', import: 'default' }));
---
<footer class="mt-[13px] p-[3px] [tab-size:3]">
  <img src={badge} alt="" />
  {notes.join(' ')}
</footer>
<style>footer { user-select: none; background: url(./badge.svg); }</style>
<script>import('../client/greeting.ts').then(({ greet }) => greet());</script>
`,
  'components/badge.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>\n',
  'components/notes/a.txt': 'A sample',
  'components/notes/B.txt': 'footer',
  'client/greeting.ts': 'export const greet = (): void => console.debug("A sample");\n',
  'pages/tags.astro': `---
import Page from '../layouts/Page.astro';
---
<Page heading="Tags"><p class="mt-[7px] p-[5px] [tab-size:2]">A sample page</p></Page>
<style>p { color: teal; }</style>
`,
  'styles/z.css': 'h1 { letter-spacing: 1px; }\n',
  'styles/é.css': 'h1 { letter-spacing: 2px; }\n',
  'public/crédits.txt': 'Sample\ncredits\n',
  'public/assets/own.css': '/* Copied, and not compiled. */\n',
};

/** Writes the example theme, with something added for each tool that compiles a theme. */
export function writeBusyTheme(dir: string): string {
  fs.cpSync(path.join(PACKAGE_DIR, 'examples', 'theme-gazette'), dir, { recursive: true });
  for (const [file, text] of Object.entries(FILES)) writeAtomically(path.join(dir, file), text);
  return dir;
}
