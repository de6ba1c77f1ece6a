import fs from 'node:fs';
import path from 'node:path';
import { contains, realPath } from '../support/files.ts';

/** Something that was left out of an archive, or could not be carried over as it was. */
export interface FileNote {
  file: string;
  reason: string;
}

/** One line for each reason, naming the first few files. */
export function describeSkipped(skipped: FileNote[]): string[] {
  return [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const files = skipped.filter((note) => note.reason === reason).map(({ file }) => file);
    return `Skipped (${reason}): ${files.slice(0, 5).join(', ')}${files.length > 5 ? ` and ${files.length - 5} more` : ''}`;
  });
}

export const MARKDOWN = /\.(md|markdown|mdown|mkdn?|mdx)$/i;

const SITE_CONFIG =
  /^(_config\.(ya?ml|toml)|(hugo|config|zola)\.(toml|ya?ml|json)|(astro|eleventy)\.config\.\w+|\.eleventy\.js)$/;
const PROJECT_PAPERS = /^(readme|licen[cs]e|changelog|contributing|code_of_conduct|security|agents)\b/i;

/** The files of a folder that may be read, all by their path from it in NFC. Nothing else is ever opened. */
export class Folder {
  readonly isVault: boolean;
  readonly skipped: FileNote[] = [];
  /** Where a site generator keeps its posts; `''` for the whole folder. */
  readonly contentRoot: string;
  readonly #dir: string;
  readonly #isProject: boolean;
  readonly #files = new Map<string, string>();
  #byLooseName: Map<string, string[]> | undefined;

  /** `ignored` are folders of pinpress's own that may lie inside. */
  constructor(dir: string, ignored: string[]) {
    this.#dir = realPath(dir);
    const top = fs.readdirSync(this.#dir);
    this.isVault = top.includes('.obsidian');
    this.#isProject = top.includes('_posts') || top.some((name) => SITE_CONFIG.test(name));
    this.#walk('', ignored.map(realPath));
    const roots = this.#isProject
      ? ['content/', ...(top.some((name) => name.startsWith('astro.config')) ? ['src/'] : [])]
      : [];
    this.contentRoot =
      roots.find((root) => this.paths.some((file) => file.startsWith(root) && MARKDOWN.test(file))) ?? '';
  }

  get paths(): string[] {
    return [...this.#files.keys()].sort();
  }

  #walk(folder: string, ignored: string[]): void {
    for (const entry of fs.readdirSync(path.join(this.#dir, folder), { withFileTypes: true })) {
      const onDisk = path.join(this.#dir, folder, entry.name);
      const file = (folder + entry.name).normalize('NFC');
      const skip = (reason: string): number => this.skipped.push({ file, reason });
      if (entry.name.startsWith('.')) skip('hidden');
      else if (entry.name === 'node_modules') skip('installed packages');
      else if (ignored.includes(onDisk)) continue;
      else if (entry.isDirectory()) this.#walk(`${folder}${entry.name}/`, ignored);
      else if (entry.isFile()) this.#files.set(file, onDisk);
      else if (this.#leadsToOwnFile(onDisk)) this.#files.set(file, realPath(onDisk));
      else skip('a link that does not lead to a file in the folder');
    }
  }

  #leadsToOwnFile(link: string): boolean {
    if (!fs.existsSync(link)) return false;
    const target = realPath(link);
    const isHidden = path
      .relative(this.#dir, target)
      .split(path.sep)
      .some((name) => name.startsWith('.') || name === 'node_modules');
    return contains(this.#dir, target) && !isHidden && fs.statSync(target).isFile();
  }

  /** Why a Markdown file is not a post, as far as its path tells. */
  whyNoPost(file: string): string | undefined {
    if (/(^|\/)_?drafts\//i.test(file)) return 'a draft';
    if (!file.startsWith(this.contentRoot)) return `outside ${this.contentRoot}`;
    if (/(^|\/)_index(\.[\w-]+)?\.\w+$/.test(file)) return "a section's own page";
    if (this.#isProject && (/(^|\/)_(?!posts\/)|^(vendor|themes|archetypes)\//.test(file) || PROJECT_PAPERS.test(file)))
      return "one of the site generator's own files";
    return this.isVault && /^_?templates\//i.test(file) ? 'a template' : undefined;
  }

  has(file: string): boolean {
    return this.#files.has(file);
  }

  onDisk(file: string): string {
    return this.#files.get(file) as string;
  }

  /** The files whose path ends with `tail`, in any letter case, nearest the top first. */
  endingWith(tail: string): string[] {
    if (!this.#byLooseName) {
      this.#byLooseName = new Map();
      for (const file of this.paths) {
        const name = path.posix.basename(file).toLowerCase();
        this.#byLooseName.get(name)?.push(file) ?? this.#byLooseName.set(name, [file]);
      }
    }
    const named = this.#byLooseName.get(path.posix.basename(tail).toLowerCase()) ?? [];
    return named
      .filter((file) => `/${file}`.toLowerCase().endsWith(`/${tail.toLowerCase()}`))
      .sort((a, b) => a.length - b.length);
  }
}
