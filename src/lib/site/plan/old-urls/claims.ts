import { shown } from '../../../archive/schemas.ts';
import { groupBy } from '../../../support/collections.ts';
import type { Diagnostic } from '../../../support/diagnostics.ts';
import { counted, groupDigits } from '../../../support/text.ts';
import { TakenPaths } from '../../taken-paths.ts';
import { isReserved, isSafePath } from './file-names.ts';

const MAX_FILES = 50_000;
const EXAMPLES = 3;

const REASONS = {
  unsafe: 'the name is not safe on every system and host',
  taken: 'a page of the site, or of an older post, has that address or may get it',
  clash: 'another file or folder of the site has that name, in some letter case',
  tooMany: `a site keeps at most ${groupDigits(MAX_FILES)}`,
  noFeed: 'a feed must end in .xml, .rss, .atom or no extension, or in .json if siteUrl is set',
};

type Reason = keyof typeof REASONS;

/** Gives out paths, first come first served, and remembers what it refused. */
export class Claims {
  readonly files: string[] = [];
  readonly #refused: [Reason, url: string][] = [];
  readonly #taken: TakenPaths;

  constructor(siteFiles: string[]) {
    this.#taken = new TakenPaths(siteFiles);
  }

  refuse(url: string, reason: Reason): void {
    this.#refused.push([reason, url]);
  }

  /** `isFree` is for a reserved path that this site is known not to use. */
  claim(url: string, file: string, isFree = false): boolean {
    const reason = this.#whyNot(file, isFree);
    if (reason) this.refuse(url, reason);
    else this.#take(file);
    return !reason;
  }

  /** The file for a page. Where only its letter case is in the way, it goes where the 404 page will look for it. */
  claimPage(url: string, file: string): string | undefined {
    if (this.claim(url, file)) return file;
    const lower = file.toLowerCase();
    if (!isSafePath(file) || this.#whyNot(lower)) return undefined;
    this.#take(lower);
    return lower;
  }

  warnings(): Diagnostic[] {
    return Array.from(groupBy(this.#refused), ([reason, urls]) => {
      const examples = urls.slice(0, EXAMPLES).map(shown).join(', ') + (urls.length > EXAMPLES ? ', …' : '');
      const message = `${counted(urls.length, 'old URL is', 'old URLs are')} not kept, as ${REASONS[reason as Reason]}: ${examples}`;
      return { code: 'old-url-not-kept', message };
    });
  }

  #take(file: string): void {
    this.#taken.add(file);
    this.files.push(file);
  }

  #whyNot(file: string, isFree = false): Reason | undefined {
    if (this.files.length >= MAX_FILES) return 'tooMany';
    if (!isSafePath(file)) return 'unsafe';
    const obstacle = this.#taken.obstacleTo(file);
    if (obstacle !== undefined && obstacle !== file) return 'clash';
    return obstacle || (!isFree && isReserved(file)) ? 'taken' : undefined;
  }
}
