import fs from 'node:fs';
import path from 'node:path';
import { MARKDOWN } from '../../names/source.ts';
import { groupBy } from '../../support/collections.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { contains, listEntries, listFolder, realPath } from '../../support/files.ts';
import { decodeUnicode, printable } from '../../support/text.ts';
import type { BlogRules } from '../generators/blog-rules.ts';
import type { Generator, Listing } from '../generators/generator.ts';
import { detectGenerator } from '../generators/index.ts';
import type { FileIssue } from '../report.ts';
import { Conventions } from './conventions.ts';
import { folderDeclaresMath } from './math.ts';
import { isOtherFormat, whyNotPacked } from './other-formats.ts';

/** Jekyll's importers write posts as HTML. */
export const isPostFormat = (file: string): boolean =>
  MARKDOWN.test(file) || /(^|\/)_(posts|drafts)\/.*\.html$/.test(file);

/** What a blog is packed from. Files go by their path from the top, in NFC. */
export type PackSource = Pick<Folder, keyof Folder>;

export const isPrivateName = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

/** Whether a symbolic link leads to a file inside `dir` that is not hidden. */
export function leadsToFileIn(dir: string, link: string): boolean {
  if (!fs.existsSync(link)) return false;
  const target = realPath(link);
  const isHidden = path.relative(dir, target).split(path.sep).some(isPrivateName);
  return contains(dir, target) && !isHidden && fs.statSync(target).isFile();
}

/** An earlier build into another output folder leaves one. */
const isBuiltSite = (dir: string): boolean =>
  ['pinpress.json', 'index.html'].every((name) => fs.existsSync(path.join(dir, name)));

/** A path's last step and its last two, in lower case. One is not enough, as every page bundle has an `index.md`. */
function tailsOf(file: string): string[] {
  const steps = file.toLowerCase().split('/').slice(-2);
  return steps.length === 1 ? steps : [steps[1] as string, steps.join('/')];
}

/** The files of a folder that may be packed, all by their path from it in NFC. Nothing outside is ever opened. */
export class Folder {
  readonly generator: Generator;
  /** These two take in the blog's own settings once `readRules` has run. */
  rules: BlogRules = {};
  conventions: Conventions;
  readonly declaresMath: boolean;
  /** Only ever set by `dev`. */
  readonly showsDrafts: boolean;
  readonly skipped: FileIssue[] = [];
  /** Sorted. */
  readonly paths: string[];
  readonly #dir: string;
  readonly #listing: Listing;
  readonly #files = new Map<string, string>();
  #lowerCaseNames: Set<string> | undefined;
  #byLowerCasePath: Map<string, string[]> | undefined;
  #byLowerCaseTail: Map<string, string[]> | undefined;

  /** `ignored` are folders of pinpress's own that may lie inside. */
  constructor(dir: string, ignored: string[], { showsDrafts = false } = {}) {
    this.showsDrafts = showsDrafts;
    this.#dir = realPath(dir);
    this.#walk('', ignored.map(realPath));
    this.paths = [...this.#files.keys()].sort();
    const read = (file: string): string => {
      const onDisk = this.#files.get(file) ?? path.join(this.#dir, file);
      const bytes = fs.lstatSync(onDisk).isFile() ? fs.readFileSync(onDisk) : Buffer.alloc(0);
      return printable(decodeUnicode(bytes) ?? bytes.toString('latin1'));
    };
    const top = listFolder(this.#dir).map((name) => name.normalize('NFC'));
    const listing = { top: top.sort(), paths: this.paths, read };
    this.#listing = listing;
    this.generator = detectGenerator(listing);
    this.declaresMath = folderDeclaresMath(listing);
    this.conventions = new Conventions(this.generator, listing, {}, { showsDrafts });
  }

  async readRules(warn: (file: string, reason: string) => void): Promise<void> {
    this.rules = (await this.generator.open?.(this.#listing, warn)) ?? {};
    this.conventions = new Conventions(this.generator, this.#listing, this.rules, { showsDrafts: this.showsDrafts });
  }

  #walk(folder: string, ignored: string[]): void {
    const dir = path.join(this.#dir, folder, path.sep);
    for (const entry of listEntries(dir)) {
      const onDisk = dir + entry.name;
      const file = (folder + entry.name).normalize('NFC');
      const skip = (reason: string): number => this.skipped.push({ file, reason });
      if (entry.name.startsWith('.') || isSystemFile(entry.name)) skip('hidden');
      else if (entry.name === 'node_modules') skip('installed packages');
      else if (ignored.includes(onDisk)) continue;
      else if (entry.isDirectory() && isBuiltSite(onDisk)) skip('a site that pinpress built');
      else if (entry.isDirectory()) this.#walk(`${folder}${entry.name}/`, ignored);
      else if (entry.isFile()) this.#add(file, onDisk);
      else if (leadsToFileIn(this.#dir, onDisk)) this.#add(file, realPath(onDisk));
      else skip('a link that does not lead to a file in the folder');
    }
  }

  #add(file: string, onDisk: string): void {
    if (this.#files.has(file))
      this.skipped.push({ file, reason: 'a second file of this name, in another Unicode form' });
    this.#files.set(file, onDisk);
  }

  /** The files that may be posts. Whatever looks like one and is not goes into `skipped`. */
  listPosts(): string[] {
    return this.paths.filter((file) => {
      const isReadable = isPostFormat(file) || this.rules.isHtmlPage?.(file);
      if (!isReadable && !isOtherFormat(file)) return false;
      const reason = this.conventions.whyNoPost(file);
      if (isReadable && reason) this.skipped.push({ file, reason });
      if (!isReadable && !reason) this.skipped.push({ file, reason: whyNotPacked(file, this.#listing.read) });
      return isReadable && !reason;
    });
  }

  has(file: string): boolean {
    return this.#files.has(file);
  }

  onDisk(file: string): string {
    return this.#files.get(file) as string;
  }

  /** The files at the path `file`, in any letter case. */
  inAnyCase(file: string): string[] {
    this.#byLowerCasePath ??= groupBy(this.paths.map((own) => [own.toLowerCase(), own]));
    return this.#byLowerCasePath.get(file.toLowerCase()) ?? [];
  }

  /** False only where no file has the name `name`, in any folder and any letter case. */
  mayHaveName(name: string): boolean {
    this.#lowerCaseNames ??= new Set(this.paths.map((file) => file.slice(file.lastIndexOf('/') + 1).toLowerCase()));
    return this.#lowerCaseNames.has(name.toLowerCase());
  }

  /** The files whose path ends with `tail`, in any letter case, nearest the top first. */
  endingWith(tail: string): string[] {
    this.#byLowerCaseTail ??= groupBy(
      this.paths.flatMap((file) => tailsOf(file).map((end): [string, string] => [end, file])),
    );
    const named = this.#byLowerCaseTail.get(tailsOf(tail).at(-1) as string) ?? [];
    return named
      .filter((file) => `/${file}`.toLowerCase().endsWith(`/${tail.toLowerCase()}`))
      .sort((a, b) => a.length - b.length);
  }
}
