import fs from 'node:fs';
import path from 'node:path';
import { listFolder, realPath } from '../../support/files.ts';
import type { BlogRules } from '../generators/blog-rules.ts';
import type { Generator } from '../generators/generator.ts';
import { detectEditor } from '../generators/index.ts';
import type { FileIssue } from '../report.ts';
import { Conventions } from './conventions.ts';
import { isPostFormat, isPrivateName, leadsToFileIn, type PackSource } from './folder.ts';
import { folderDeclaresMath } from './math.ts';

/** A folder that cannot be listed has no files to link to, and the link is warned of. */
function namesIn(dir: string): string[] {
  try {
    return listFolder(dir);
  } catch {
    return [];
  }
}

/**
 * One Markdown file as a blog of one post. It may lie in a home folder, so nothing is walked: only the folders that
 * its links name are listed.
 */
export class SingleFile implements PackSource {
  readonly generator: Generator;
  readonly rules: BlogRules = {};
  readonly conventions: Conventions;
  readonly declaresMath: boolean;
  readonly showsDrafts: boolean;
  readonly skipped: FileIssue[] = [];
  readonly paths: string[];
  readonly #dir: string;
  readonly #ignored: string[];
  /** Where each file that has been found so far is on disk. */
  readonly #files = new Map<string, string>();
  readonly #listings = new Map<string, string[]>();

  /** `ignored` are folders of pinpress's own that may lie beside it. */
  constructor(file: string, ignored: string[], { showsDrafts = false } = {}) {
    this.showsDrafts = showsDrafts;
    const name = path.basename(file).normalize('NFC');
    this.#dir = realPath(path.dirname(file));
    this.#ignored = ignored.map(realPath);
    this.#files.set(name, realPath(file));
    this.paths = [name];
    const listing = { top: this.#list(this.#dir), paths: [], read: () => '' };
    this.generator = detectEditor(listing);
    this.declaresMath = folderDeclaresMath(listing);
    this.conventions = new Conventions(this.generator, listing, {}, { showsDrafts });
  }

  /** The file was asked for by name, so no settings beside it are read. */
  async readRules(): Promise<void> {}

  listPosts(): string[] {
    return this.paths;
  }

  has(file: string): boolean {
    return this.#files.has(file) || this.endingWith(file).includes(file);
  }

  onDisk(file: string): string {
    return this.#files.get(file) as string;
  }

  mayHaveName(): boolean {
    return true;
  }

  inAnyCase(file: string): string[] {
    return this.endingWith(file);
  }

  /** The files at the path `tail` from the post's folder, in any letter case. */
  endingWith(tail: string): string[] {
    return this.#find(this.#dir, tail.toLowerCase().split('/'));
  }

  #list(dir: string): string[] {
    const names = this.#listings.get(dir) ?? namesIn(dir);
    this.#listings.set(dir, names);
    return names;
  }

  /** Each step must be a name that `dir` lists, so `..` leads nowhere. */
  #find(dir: string, [step, ...rest]: string[]): string[] {
    const names = this.#list(dir).filter(
      (name) => name.normalize('NFC').toLowerCase() === step && !isPrivateName(name),
    );
    return names.flatMap((name) => {
      const onDisk = path.join(dir, name);
      if (this.#ignored.includes(onDisk)) return [];
      if (rest.length > 0) return fs.lstatSync(onDisk).isDirectory() ? this.#find(onDisk, rest) : [];
      if (!leadsToFileIn(this.#dir, onDisk)) return [];
      const target = realPath(onDisk);
      // Other Markdown must not get out under a link's name either.
      if (target !== onDisk && isPostFormat(target)) return [];
      const file = path.relative(this.#dir, onDisk).split(path.sep).join('/').normalize('NFC');
      this.#files.set(file, target);
      return [file];
    });
  }
}
