import { parse as parseToml } from 'smol-toml';
import { malformedError } from '../../support/errors.ts';
import { type Fields, fieldsOrNone, parseFields, syntaxFault } from '../front-matter/parse.ts';
import { readStrictYaml } from '../front-matter/yaml.ts';
import { type Finding, lineOf, type WarnOfFile } from '../report.ts';
import type { Listing } from '../source/files.ts';
import { type SettingsTree, treeOf } from './shared/settings-tree.ts';

const TOP_LEVEL_KEY = /^(?=[\w-]+[ \t]*[:=])/m;

/** Reads settings as front matter is read. Where they have a fault, each key is read alone, so that it costs only its own. */
export function settingsIn({ read }: Listing, file: string, onUnreadable?: (key: string) => void): Fields {
  const text = read(file).replace(/^---[ \t]*$/gm, '');
  const parse = (source: string): Fields =>
    fieldsOrNone(() => parseFields(source, file.endsWith('.toml') ? 'toml' : 'yaml'));
  const whole = parse(text);
  if (whole.size > 0) return whole;
  const entries = text.split(TOP_LEVEL_KEY).flatMap((source) => {
    const [key, fields] = [/^[\w-]+/.exec(source)?.[0], parse(source)];
    if (key && fields.size === 0) onUnreadable?.(key);
    return [...fields];
  });
  return new Map(entries);
}

/** Reads a blog's settings, and warns of what is not understood. While that may keep files private, no post is public. */
export class SettingsReader {
  readonly warn: WarnOfFile;
  readonly #listing: Listing;
  #firstDoubt: string | undefined;

  constructor(listing: Listing, warn: WarnOfFile) {
    this.#listing = listing;
    this.warn = warn;
  }

  /** For a generator that passes over a fault. One in `privacyKeys` is a doubt. */
  readLeniently(file: string, privacyKeys: string[]): Fields {
    return settingsIn(this.#listing, file, (key) => {
      const line = lineOf(`\n${this.#listing.read(file)}`, `\n${key}:`);
      const cause = `setting ${key} cannot be read`;
      this.warn({ code: 'unreadable-settings', topic: key, file, line, reason: `its ${cause}, and is not used` });
      if (privacyKeys.includes(key)) this.#firstDoubt ??= `the blog's ${cause}, and may keep it private`;
    });
  }

  /** For one that does not. A file with a fault gives no settings, and is a doubt if it mentions `privacySettings`. */
  readStrictly(file: string, privacySettings: RegExp): SettingsTree {
    const text = this.#listing.read(file);
    try {
      return treeOf(file.endsWith('.toml') ? parseToml(text) : readStrictYaml(text));
    } catch (error) {
      const { message, line } = syntaxFault(error);
      const cause = `${file} cannot be read (${message})`;
      const reason = `${cause}; correct it to keep the blog's name and old URLs`;
      if (privacySettings.test(`${file}\n${text}`)) this.#addDoubt({ file, line }, cause, 'correct that file');
      else this.warn({ code: 'unreadable-settings', file, line, reason });
      return {};
    }
  }

  /** Says that `setting`, as `file` spells it, may keep posts private and is not understood. */
  doubt(file: string, setting: string, cause: string, remedy: string): void {
    this.#addDoubt({ file, line: lineOf(this.#listing.read(file), setting), topic: setting }, cause, remedy);
  }

  #addDoubt(place: Omit<Finding, 'code' | 'reason'>, cause: string, remedy: string): void {
    this.#firstDoubt ??= `the settings may keep it private, as ${cause}; ${remedy}`;
    const reason = `${cause}, so the posts that it may keep private are left out; ${remedy}`;
    this.warn({ code: 'unclear-privacy-settings', ...place, reason });
  }

  throwIfInDoubt(): void {
    if (this.#firstDoubt) throw malformedError('skipped-unclear-settings', this.#firstDoubt);
  }
}
