import fs from 'node:fs';
import { errorCode } from '../../support/errors.ts';

/** The names at the top of a site that pinpress may write. Any other is the user's, unless a theme brought it. */
const OURS = new Set(
  `posts page tags archive likes replies following about search media assets pagefind sitemaps index.html 404.html atom.xml
  rss.xml feed.json sitemap.xml robots.txt _redirects favicon.svg pinpress.json`.split(/\s+/),
);

/** What is in the output folder now. Dot files are not looked at, and links are not followed. */
export interface Survey {
  /** Each file's stamp. */
  files: Map<string, string>;
  folders: string[];
  /** Files and folders that are not ours. */
  foreign: string[];
}

/** Changes whenever the file is written: unlike `mtime`, `ctime` cannot be set back. */
export function stampOf(file: string): string {
  const { size, ctimeMs } = fs.lstatSync(file);
  return `${size}:${ctimeMs}`;
}

function entriesOf(dir: string): fs.Dirent[] {
  try {
    return fs.readdirSync(dir, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  }
}

/** `themeFiles` are those that the last build took from its theme, which may have any name. */
export function surveyOutput(out: string, themeFiles: string[]): Survey {
  const survey: Survey = { files: new Map(), folders: [], foreign: [] };
  const visit = (folder: string, allOurs: boolean): void => {
    for (const entry of entriesOf(`${out}/${folder}`)) {
      const path = folder + entry.name;
      const isOurs = allOurs || OURS.has(path);
      if (!isOurs && !themeFiles.some((file) => `${file}/`.startsWith(`${path}/`))) survey.foreign.push(path);
      else if (!entry.isDirectory()) survey.files.set(path, stampOf(`${out}/${path}`));
      else {
        survey.folders.push(path);
        visit(`${path}/`, isOurs);
      }
    }
  };
  visit('', false);
  return survey;
}
